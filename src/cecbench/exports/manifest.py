"""The note beside exported result files: what their names and numbers cannot say."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from cecbench.common import MAX_BUDGET, whole
from cecbench.suites import benchmark

NAME = "cecbench.json"
_FORMAT = 1


@dataclass(frozen=True)
class FileNote:
    """One file.

    Attributes:
        successes: Each run's evaluations to the accuracy level, or None.
        runs: In CEC 2019, whose files hold only the best half: for every run, its errors, its
            evaluations to each digit and those that it spent.
    """

    number: int
    dim: int
    variant: str
    budget: int
    successes: list[int | None] | None = None
    runs: list[list[float | None]] | None = None


@dataclass(frozen=True)
class Manifest:
    """One algorithm's files of one suite, by name. The extras repeat or describe them."""

    algorithm: str
    suite: str
    files: Mapping[str, FileNote]
    extras: Sequence[str] = ()

    def text(self) -> str:
        """The manifest as JSON."""
        return json.dumps({"format": _FORMAT, **asdict(self)}) + "\n"


def parse(content: bytes, where: str) -> Manifest:
    """A manifest, checked."""
    try:
        fields = json.loads(content)
        if fields["format"] != _FORMAT:
            raise ValueError("it is from a newer cecbench")
        found, files = benchmark(fields["suite"]), {}
        for name, e in fields["files"].items():
            number = found.spec(e["number"], e["dim"], e["variant"] or None).number
            successes = e["successes"] and [
                n and whole("a count", n, 1, MAX_BUDGET) for n in e["successes"]
            ]
            budget = whole("budget", e["budget"], 1, MAX_BUDGET)
            runs = e.get("runs") and [[v and float(v) for v in run] for run in e["runs"]]
            files[name] = FileNote(
                number, int(e["dim"]), e["variant"] or "", budget, successes, runs
            )
        extras = list(map(str, fields.get("extras", ())))
        return Manifest(str(fields["algorithm"]), found.name, files, extras)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"cannot read {where}: {error}") from None
