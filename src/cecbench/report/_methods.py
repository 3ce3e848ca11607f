"""How the results were made, for the page and for a paper's section on its set-up."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from cecbench import __version__
from cecbench.analysis import Analysis, configurations, rounding_rule
from cecbench.common import spans
from cecbench.report import _captions, _extras
from cecbench.report._cells import UNKNOWN, Cell, Table, named
from cecbench.report._tables import budgets
from cecbench.results import (
    ASSUMED,
    SOURCES,
    Series,
    about_slopes,
    budget_text,
    builtin_name,
    departures,
    list_cases,
)
from cecbench.suites import BUILT_IN


def _listed(things: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, things))) or UNKNOWN


def _and(texts: Iterable[str]) -> str:
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last


def _origin(series: Series) -> str:
    if series.sample:
        return series.sample.spec or "records"
    if series.credit:
        return "a published entry"
    return f"files in {PurePath(series.source.split(' > ')[0]).parent.name or '.'}"


def _origin_cells(c: Analysis, own: Sequence[Series]) -> Iterator[str]:
    runs = [series.sample for series in own if series.sample]
    seeds = [run.root_seed for run in runs if run.root_seed is not None]
    yield _listed(map(_origin, own))
    yield "the organisers'" if seeds and c.benchmark.rules.seeds else _listed(seeds)
    yield _listed(map(budget_text, sorted(own, key=lambda series: series.budget)))
    yield spans(series.runs for series in own if series.runs) or UNKNOWN
    yield _listed("strict" if run.strict_bounds else "not strict" for run in runs)


def origins(c: Analysis) -> Table:
    """Each algorithm's optimizer or files, with its seed and budgets."""
    rows = []
    for name in c.columns:
        own = [series for series in c.series if series.algorithm == name]
        rows.append([named(name), *map(Cell, _origin_cells(c, own))])
    header = ["Algorithm", "Made by", "Seed", "Budgets", "Runs", "Bounds"]
    return Table("How the results were made", header, rows, labels=len(header))


def settings(c: Analysis) -> Table:
    """Each algorithm's settings, defaults included, and its source."""
    rows = []
    for name, made in configurations(c).items():
        listed = ", ".join(f"{setting} = {value}" for setting, value in made.settings.items())
        source = SOURCES.get(builtin_name(made.optimizer) or "", made.optimizer)
        rows.append([named(name), Cell(listed or UNKNOWN), Cell(source)])
    title = "The algorithms' settings, defaults included, and their sources"
    return Table(title, ["Algorithm", "Settings", "Source"], rows, labels=3, prose=(1, 2))


def _slopes(c: Analysis) -> list[str]:
    made = configurations(c).items() if c.has_constraints else ()
    notes = (about_slopes(name, m.optimizer, m.settings, c.benchmark.name) for name, m in made)
    return list(filter(None, notes))


def _assumed_budgets(c: Analysis) -> Iterator[str]:
    if names := dict.fromkeys(s.algorithm for s in c.series if s.budget_is == ASSUMED):
        yield (
            f"The files of {_and(names)} state no budget, so the suite's is assumed. Give --budget "
            "to state it"
        )


def remarks(c: Analysis) -> list[str]:
    """What a reader should know about the rivals and the suite."""
    rivals = departures(made.optimizer for made in configurations(c).values())
    extras = (note for extra in _extras.of(c) for note in extra.notes(c))
    return [*_assumed_budgets(c), *rivals, *_slopes(c), *extras]


def environments(c: Analysis) -> list[str]:
    """The packages and the processor of the stored runs, with the algorithms that had them."""
    users: dict[str, dict[str, None]] = {}
    for series in c.series:
        for versions in {run.versions for run in series.stored} - {""}:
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
        if benchmark and benchmark.citation
    ]


def _budgets_by_dim(series: Sequence[Series]) -> str:
    return _and(
        f"{budgets([s for s in series if s.case.table_dim == dim], '')} at "
        f"{_captions.dim_title(dim)}"
        for dim in sorted({each.case.table_dim for each in series})
    )


def _experiment(c: Analysis) -> Iterator[str]:
    """It names only what all algorithms ran."""
    cases = [case for case in c.by_case if c.all_have(case)] or list(c.by_case)
    series, rules = [each for case in cases for each in c.present(case)], c.benchmark.rules
    suite = f"the benchmark of {c.benchmark.title}" if rules.is_competition else c.benchmark.title
    cited = " [1]" if c.benchmark.citation else ""
    yield f"We compared {_and(c.columns)} on {suite}{cited}: {list_cases(cases)}."
    if c.benchmark.archive:
        yield "The functions are those of [2], with the numbers of its program."
    if runs := sorted({each.runs for each in series} - {0}):
        noun = "run" if runs == [1] else "runs"
        counts = " or ".join(map(str, runs))
        yield f"Each problem had {counts} independent {noun} of each algorithm."
    spent = _budgets_by_dim(series)
    sooner = f", and a run ended sooner if its error fell below {rules.floor:g}"
    if c.at:
        yield f"All runs were compared after {c.at:,} evaluations, whatever their budget."
    else:
        yield f"The budget in evaluations was {spent}{sooner if rules.floor else ''}."
    if rules.solved_as is not None and rules.floor:
        yield f"Such errors count as {rules.solved_as:g}."
    yield from (f"{note.partition('. Compare')[0]}." for note in _slopes(c))


def _analysis(c: Analysis) -> Iterator[str]:
    if c.has_constraints:
        yield (
            "For all algorithms, any feasible point was better than any infeasible one, and "
            "infeasible points were compared by the sum of their violations. Statistics are over "
            "the feasible runs. Infeasible runs rank after those, by their violation."
        )
    if any(c.tests.values()):
        method = _captions.method(c)
        yield f"Final {c.quantity}s were compared with those of {c.baseline} by {method}."
    if c.friedman:
        yield f"Mean ranks order the algorithms on each problem by their mean {c.quantity}."
        yield rounding_rule(c.benchmark)
    if c.gaps and c.benchmark.rules.is_competition:
        yield "This is not the competition's complete, official experiment."
    yield f"The analysis was done with cecbench {__version__}."


def paragraph(c: Analysis) -> str:
    """The set-up in words that can go into a paper."""
    return " ".join([*_experiment(c), *_analysis(c)]) if c.series else ""
