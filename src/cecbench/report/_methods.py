"""How the results were made, for the page and for a paper's section on its set-up."""

import json
from collections.abc import Iterable
from pathlib import PurePath

from cecbench import __version__
from cecbench.analysis import ROUNDING_RULE, Analysis
from cecbench.common import spans
from cecbench.report import _paper
from cecbench.report._tables import UNKNOWN, Cell, Table, budgets
from cecbench.results import list_cases
from cecbench.suites import BUILT_IN


def _listed(things: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, things))) or UNKNOWN


def _and(texts: Iterable[str]) -> str:
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last


def origins(c: Analysis) -> Table:
    """Each algorithm's optimizer or files, with its seed and budgets."""
    rows = []
    for name in c.columns:
        own = [series for series in c.series if series.algorithm == name]
        runs = [series.stored[0] for series in own if series.stored]
        made = [run["spec"] or "records" for run in runs]
        made += [
            "a published entry"
            if s.credit
            else f"files in {PurePath(s.source.split(' > ')[0]).parent.name or '.'}"
            for s in own
            if not s.stored
        ]
        seeds = [run["root_seed"] for run in runs if run["root_seed"] is not None]
        cells = (
            _listed(made),
            "the organisers'" if seeds and c.benchmark.rules.seeds else _listed(seeds),
            _listed(f"{budget:,}" for budget in sorted({series.budget for series in own})),
            spans(series.runs for series in own if series.runs) or UNKNOWN,
            _listed("strict" if run["strict_bounds"] else "usual" for run in runs),
        )
        rows.append([Cell(name, is_algorithm=True), *map(Cell, cells)])
    header = ["Algorithm", "Made by", "Seed", "Budgets", "Runs", "Bounds"]
    return Table("How the results were made", header, rows, labels=len(header))


def environments(c: Analysis) -> list[str]:
    """The packages and the processor of the stored runs, with the algorithms that had them."""
    users: dict[str, dict[str, None]] = {}
    for series in c.series:
        for versions in {run["versions"] for run in series.stored} - {""}:
            users.setdefault(versions, {})[series.algorithm] = None
    return [
        f"{', '.join(names)}: {', '.join(f'{k} {v}' for k, v in json.loads(versions).items())}"
        for versions, names in users.items()
    ]


def references(c: Analysis) -> list[str]:
    """The organisers' report, and that of the year whose functions it runs."""
    return [
        benchmark.citation
        for benchmark in (c.benchmark, BUILT_IN.get(c.benchmark.archive))
        if benchmark
    ]


def paragraph(c: Analysis) -> str:
    """The set-up in words that can go into a paper. It names only what all algorithms ran."""
    if not c.series:
        return ""
    cases = [case for case in c.by_case if c.all_have(case)] or list(c.by_case)
    series = [each for case in cases for each in c.present(case)]
    spent = _and(
        f"{budgets([s for s in series if s.case.table_dim == dim])} at {_paper.dim_title(dim)}"
        for dim in sorted({case.table_dim for case in cases})
    )
    floor = c.benchmark.rules.floor
    runs = sorted({each.runs for each in series} - {0})
    sentences = [
        f"We compared {_and(c.columns)} on the benchmark of {c.benchmark.title} [1]: "
        f"{list_cases(cases)}.",
        "The functions are those of [2], with the numbers of its program."
        * bool(c.benchmark.archive),
        f"Each problem had {' or '.join(map(str, runs))} "
        f"independent run{'s' * (runs != [1])} of each algorithm." * bool(runs),
        f"The budget in evaluations was {spent}"
        + (f", and a run ended sooner if its error fell below {floor:g}." if floor else "."),
        f"Such errors count as {c.benchmark.rules.solved_as or 0:g}."
        * (c.benchmark.rules.solved_as is not None),
        f"Final errors were compared with those of {c.baseline} by {_paper.method(c)}."
        * any(c.tests.values()),
        "Mean ranks order the algorithms on each problem by their mean error." * bool(c.friedman),
        ROUNDING_RULE * bool(c.friedman),
        "This is not the competition's complete, official experiment." * bool(c.gaps),
        f"The analysis was done with cecbench {__version__}.",
    ]
    return " ".join(filter(None, sentences))
