"""The note beside exported result files: what their names and numbers cannot say."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass

from cecbench.common import MAX_BUDGET, whole
from cecbench.suites import SuiteName, benchmark, name_from_json

NAME = "cecbench.json"
#: Beside a tidy table: the description of the user's own suites in it, logged quantities, measures.
SUITES_NAME, LOGS_NAME, MEASURES_NAME = "cecbench-suites.json", "logs.csv", "measures.csv"
_FORMAT = 1
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class FileNote:
    """One file.

    Attributes:
        successes: Each run's evaluations to the accuracy level, or None.
        runs: In CEC 2019, whose files hold only the best half: for every run, its errors, its
            evaluations to each digit and those that it spent.
        outside: How many runs have their best point outside the bounds.
        parts: With constraints, the violations and the errors of the best points, feasible or not,
            as texts of numbers by checkpoint and run. Long curves have only their last row here.
    """

    number: int
    dim: int
    variant: str
    budget: int
    successes: list[int | None] | None = None
    runs: list[list[float | None]] | None = None
    outside: int = 0
    parts: list[list[list[str]]] | None = None


@dataclass(frozen=True)
class Manifest:
    """One algorithm's files of one suite, by name. The extras repeat or describe them."""

    algorithm: str
    suite: str
    files: Mapping[str, FileNote]
    extras: Sequence[str] = ()

    def text(self) -> str:
        """The manifest as JSON."""
        fields = {"format": _FORMAT, **asdict(self)}
        if isinstance(self.suite, SuiteName):
            fields["description"] = json.loads(self.suite.description.json)
        return json.dumps(fields) + "\n"


def violations_name(name: str) -> str:
    """That of the file of violations which goes with a file of costs, or "" for any other file."""
    match = re.fullmatch(r"(.*\d[-_ ]+)([Ff])((?:[-_ .]\D*)?)", name[-300:])
    return f"{match[1]}{'CV' if match[2] == 'F' else 'cv'}{match[3]}" if match else ""


def suites_text(suites: Iterable[str]) -> str:
    """The content of SUITES_NAME, or "" if all of these suites are built in."""
    described = [json.loads(s.description.json) for s in suites if isinstance(s, SuiteName)]
    return json.dumps({"format": _FORMAT, "suites": described}) + "\n" if described else ""


def _described(fields: object) -> str:
    return name_from_json(json.dumps(fields, sort_keys=True))


def parse_suites(content: bytes, where: str) -> dict[str, str]:
    """The reverse of `suites_text`: for each plain name, the name that leads to its suite."""
    try:
        return {str(name): name for name in map(_described, json.loads(content)["suites"])}
    except _DAMAGE as error:
        raise ValueError(f"cannot read {where}: {error}") from None


def parse(content: bytes, where: str) -> Manifest:
    """A manifest, checked."""
    try:
        fields = json.loads(content)
        if fields["format"] != _FORMAT:
            raise ValueError("it is from a newer cecbench")
        name = _described(fields["description"]) if "description" in fields else fields["suite"]
        found, files = benchmark(name), {}
        for name, e in fields["files"].items():
            number = found.spec(e["number"], e["dim"], e["variant"] or None).number
            successes = e["successes"] and [
                n and whole("a count", n, 1, MAX_BUDGET) for n in e["successes"]
            ]
            budget = whole("budget", e["budget"], 1, MAX_BUDGET)
            runs = e.get("runs") and [[v and float(v) for v in run] for run in e["runs"]]
            files[name] = FileNote(
                number,
                int(e["dim"]),
                e["variant"] or "",
                budget,
                successes,
                runs,
                int(e.get("outside", 0)),
                e.get("parts"),
            )
        extras = list(map(str, fields.get("extras", ())))
        return Manifest(str(fields["algorithm"]), found.name, files, extras)
    except _DAMAGE as error:
        raise ValueError(f"cannot read {where}: {error}") from None
