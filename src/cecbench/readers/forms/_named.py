"""One reader for tables with named columns: long or wide, runs or statistics."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from cecbench.common import MAX_BUDGET, spans
from cecbench.readers._words import ITERATION, word_against_means
from cecbench.readers.cells._grid import Grid
from cecbench.readers.cells._headings import (
    AXES,
    ERROR,
    NUMBER,
    VALUE,
)
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.forms._functions import check_are_results, refusal_by_name, resolved
from cecbench.readers.forms._matrix import on_checkpoints
from cecbench.readers.forms._melting import Figure, Where, melt
from cecbench.readers.forms._pooling import refuse_pooling
from cecbench.readers.forms._reading import Reading
from cecbench.readers.forms._violations import with_violations
from cecbench.results import Series, describe
from cecbench.suites import Case

#: A checkpoint up to this may be a percentage. A budget is a multiple of the other.
_LARGEST_SHARE, _ROUND = 100, 100


class Found(NamedTuple):
    """A series, with what tells whether it holds errors or values.

    Attributes:
        contents: What its headings speak of.
        said: What the user has called its column or its variable.
        line: The line of its least number, in a table with named columns.
    """

    series: Series
    contents: str = ""
    said: str = ""
    line: int = 0


def _twice(table: NamedTable, reading: Reading, a: Figure, b: Figure) -> ValueError:
    return ValueError(
        f"{table.where}, lines {a.line} and {b.line}: both give the same "
        f"{a.statistic or 'run'} of {reading.case}. If a column tells algorithms apart, name it "
        "'algorithm', or give --column algorithm=HEADING"
    )


def _runs(table: NamedTable, figures: Sequence[Figure], reading: Reading) -> list[list[Figure]]:
    """The figures of each run, in the order of its checkpoints."""
    runs: dict[object, dict[float | None, Figure]] = defaultdict(dict)
    counts = Counter(figure.at for figure in figures)
    even, seen, restarts = len(set(counts.values())) == 1, Counter[float | None](), 0
    has_axis = table.has("checkpoint") or table.has("step")
    needs_places = has_axis and np.isfinite([at or 0 for at in counts]).any()
    is_curve = has_axis or _may_be_curves(table, figures)
    for i, figure in enumerate(figures):
        restarts += i > 0 and _starts_anew(figures[i - 1], figure)
        seen[figure.at] += 1
        run = figure.run
        if run is None:
            run = i if not is_curve else seen[figure.at] if even else restarts
        if figure.at is not None and not math.isfinite(figure.at):
            if needs_places or len(runs[run]):
                raise ValueError(f"{table.where}, line {figure.line}: its checkpoint is missing")
            figure = figure._replace(at=None)
        if (other := runs[run].setdefault(figure.at, figure)) is not figure:
            raise _twice(table, reading, other, figure)
    return [sorted(run.values(), key=lambda figure: figure.at or 0) for run in runs.values()]


def _starts_anew(before: Figure, figure: Figure) -> bool:
    return not (figure.at or 0) > (before.at or 0)


def _may_be_curves(table: NamedTable, figures: Sequence[Figure]) -> bool:
    """Evaluation counts that all differ are those of the runs' ends, unless the errors fall."""
    repeats = len({figure.at for figure in figures}) < len(figures)
    return not table.has("evaluations") or repeats or _falls(figures)


def _falls(figures: Sequence[Figure]) -> bool:
    ordered = sorted(figures, key=lambda figure: figure.at or 0)
    steps = np.diff([figure.number for figure in ordered])
    return bool((steps <= 0).all() and steps.any())


def _counts_evaluations(table: NamedTable, reading: Reading, last: float) -> bool:
    """Whether the column that orders a run's figures holds evaluations."""
    if _has_milestones(table, reading):
        return bool(last > _LARGEST_SHARE)
    return not table.has("step") and bool(table.has("evaluations") or last > _LARGEST_SHARE)


def _has_milestones(table: NamedTable, reading: Reading) -> bool:
    named = any(title.lower().startswith("milestone") for title in table.titles)
    return named and reading.case.benchmark.rules.milestones is not None


def _as_site_reads(figures: list[Figure]) -> list[Figure]:
    """The large-scale site averages a milestone's rows. As many at each are taken for runs."""
    rows = defaultdict(list)
    for figure in figures:
        rows[figure.at].append(figure)
    if len(sizes := set(map(len, rows.values()))) == 1 and sizes != {1}:
        return figures
    means = (describe(np.array([f.number for f in own]))["mean"] for own in rows.values())
    pairs = zip(rows.values(), means, strict=True)
    return [own[0]._replace(statistic="mean", number=mean) for own, mean in pairs]


def _with_budget(reading: Reading, counted: float, stated: int) -> Reading:
    """A stated budget holds, unless the runs' own counts go beyond it."""
    budget = max(counted if 1 <= counted <= MAX_BUDGET else 0, stated)
    return reading.stating(budget) if budget else reading


def _of_curves(table: NamedTable, grid: Grid, runs: list[list[Figure]], reading: Reading) -> Series:
    """Runs that share their checkpoints."""
    axis = np.array([figure.at for figure in runs[0]], float)
    counts = axis if _counts_evaluations(table, reading, axis[-1]) else None
    are_shares = axis[-1] == 1 and (len(axis) > 1 or any(run[-1].spent != 1 for run in runs))
    if are_shares:
        counts = np.rint(axis * reading.budget)
    matrix = np.array([[figure.number for figure in run] for run in runs]).T
    if counts is not None and not are_shares:
        is_solved = (matrix[-1] <= reading.case.benchmark.rules.floor).all()
        reading = _with_budget(reading, counts[-1], runs[0][0].budget if is_solved else 0)
    return on_checkpoints(grid, matrix, counts, replace(reading, is_thinned=table.is_thinned))


def _counts_iterations(table: NamedTable) -> bool:
    """Whether a column gives iterations, of which no protocol knows."""
    pairs = zip(table.titles, table.headings, strict=True)
    return any(
        h.step is not None or (h.role == "step" and re.search(ITERATION, title.lower()))
        for title, h in pairs
    )


def _with_spent(runs: list[list[Figure]], reading: Reading) -> Reading:
    """If all unsolved runs end at one count of evaluations, that is their budget."""
    floor = reading.case.benchmark.rules.floor
    ends = {run[-1].spent or 0 for run in runs if run[-1].number > floor}
    if len(ends) == 1 and (end := ends.pop()) > 1:
        return _with_budget(reading, end, runs[0][0].budget)
    return reading


def _of_ends(table: NamedTable, grid: Grid, runs: list[list[Figure]], reading: Reading) -> Series:
    """Runs of which only the last figure can be used."""
    finals, reading = np.array([run[-1].number for run in runs]), _with_spent(runs, reading)
    unsolved = finals > reading.case.benchmark.rules.floor
    axes = Counter(tuple(figure.at for figure in run) for run in runs)
    usual, sharing = axes.most_common(1)[0]
    if len(usual) > 1 and 2 * sharing >= len(runs):  # an unsolved run that breaks off has no end
        finals[(np.array([run[-1].at for run in runs], float) < usual[-1]) & unsolved] = np.nan
    if max(map(len, axes)) > 1:
        reading.warn(
            f"{table.where}: the runs on {reading.case} have different checkpoints, so only "
            "the last error of each was kept"
        )
    return reading.series(grid, finals[None])


def _of_runs(table: NamedTable, grid: Grid, figures: Sequence[Figure], reading: Reading) -> Series:
    runs = _runs(table, figures, reading)
    axes = {tuple(figure.at for figure in run) for run in runs}
    are_curves = len(axes) == 1 and (len(runs[0]) > 1 or table.has("checkpoint"))
    are_curves = are_curves and runs[0][0].at is not None
    if table.has("step") and table.has("evaluations") and are_curves:
        reading = _with_spent(runs, reading)
    if not are_curves and (max(map(len, axes)) > 1 or _counts_iterations(table)):
        reading = reading.off_protocol()
    series = (_of_curves if are_curves else _of_ends)(table, grid, runs, reading)
    series = with_violations(table, runs, series)
    spent = np.array([run[-1].spent for run in runs], float)
    whole = np.isfinite(spent).all() and (spent >= 1).all()
    return replace(series, spent=spent) if whole and series.spent is None else series


def _last_of_each(table: NamedTable, figures: list[Figure], reading: Reading) -> dict[str, float]:
    stated: dict[str, Figure] = {}
    for figure in sorted(figures, key=lambda figure: figure.at or 0):
        other = stated.get(figure.statistic)
        if other and other.at == figure.at:
            if math.isnan(figure.number):
                continue
            raise _twice(table, reading, other, figure)
        stated[figure.statistic] = figure
    return {name: figure.number for name, figure in stated.items()}


def _of_statistics(
    table: NamedTable, grid: Grid, figures: list[Figure], reading: Reading
) -> Series:
    stated, rules = _last_of_each(table, figures, reading), reading.case.benchmark.rules
    last = max(figure.at or 0 for figure in figures)
    earlier: defaultdict[int, dict[str, float]] = defaultdict(dict)
    # A single count may be the mean that solved runs have used. That is seldom round.
    is_budget = rules.milestones or (last % _ROUND == 0 and stated.get("mean", 0) > rules.floor)
    if is_budget and _counts_evaluations(table, reading, last):
        reading = _with_budget(reading, last, 0)
        for figure in (figure for figure in figures if 1 <= (figure.at or 0) < last):
            earlier[int(figure.at or 0)][figure.statistic] = figure.number
    elif _counts_iterations(table):
        reading = reading.off_protocol()
    series = reading.summary(grid, **stated)
    return replace(series, stated_at=dict(earlier) or None, stated_runs=figures[-1].runs)


def _series(table: NamedTable, figures: list[Figure], reading: Reading, is_mean: bool) -> Series:
    grid = Grid(table.where, np.empty((0, 0)), (), ())
    if _has_milestones(table, reading) and all(not f.statistic and f.run is None for f in figures):
        figures = _as_site_reads(figures)
    own = [figure for figure in figures if not figure.statistic]
    if own and not is_mean:
        return _of_runs(table, grid, own, reading)
    if table.has("run") or len({figure.run for figure in figures}) > 1:
        best = [figure for figure in figures if figure.statistic == "best"]  # of a population
        if not best:
            raise ValueError(f"{table.where}: it has runs, but no column of their errors")
        return _of_runs(table, grid, best, reading)
    figures = [figure._replace(statistic=figure.statistic or "mean") for figure in figures]
    return _of_statistics(table, grid, figures, reading)


def _check_unknown_columns(table: NamedTable) -> None:
    """Without run numbers, nothing else would show that a column of text holds algorithms."""
    for i, column in enumerate(table.headings):
        if column.role == "" and not table.has("algorithm") and not table.has("run"):
            groups = Counter(cells[i] for _, cells in table.rows if i < len(cells))
            repeated = [count for count in groups.values() if count > 1]
            if len(repeated) > 1 and not table.has("mean"):
                raise ValueError(
                    f"{table.where}: cannot tell whether the column {table.titles[i]!r} holds "
                    f"algorithms. If so, give --column algorithm={table.titles[i]}, or else rename "
                    "it 'notes'"
                )


def _warn_of_lone_algorithm(table: NamedTable, reading: Reading) -> None:
    """In "mean_restarts", only the path or a second algorithm would show that it names one."""
    names = {h.algorithm for h in table.headings if h.algorithm and h.role != NUMBER}
    if len(names) == 1 and (name := names.pop()).lower() not in table.where.lower():
        reading.warn(f"{table.where}: {name!r} in its headings was taken for an algorithm")


def _renumbered(table: NamedTable, numbers: list[int], reading: Reading) -> dict[int, int]:
    """The program's number for each of the table's."""
    found, renumbers = numbers, reading.case.benchmark.rules.renumbers
    # The tables that cecbench writes name the suite and the dimension, and keep to the program.
    is_as_ours = table.has("dim") and (table.has("suite") or not renumbers)
    if table.has("function") and (reading.numbering or not is_as_ours):
        found = resolved(numbers, reading, table.where)
    if found != numbers and not reading.numbering:
        reading.warn(
            f"{table.where}: its F1-{len(numbers)} were read by the report's numbering, as the "
            f"program's {spans(found)}. If they are not, give --numbering program"
        )
    return dict(zip(numbers, found, strict=True))


def _are_means(table: NamedTable, figures: Mapping[Where, list[Figure]], reading: Reading) -> bool:
    """Whether its numbers are the only ones for their problems, and no runs of their own."""
    by_function = any(h.function is not None for h in table.headings)
    is_wide = by_function or any(h.algorithm is not None or h.dim for h in table.headings)
    by_step = any(h.step is not None for h in table.headings)
    if (
        not (is_wide or by_step or reading.statistic)
        or reading.is_one_run
        or table.has("run")
        or table.has("seed")
    ):
        return False
    if any(map(table.has, AXES)) and not (by_function or by_step):
        return False
    places = [Counter(f.at for f in own if not f.statistic) for own in figures.values()]
    return max((count for each in places for count in each.values()), default=0) == 1


def _check_evidence(
    table: NamedTable, figures: Mapping[Where, list[Figure]], reading: Reading
) -> None:
    """Raise NoTable for a wide table that holds ranks, or nothing but settings."""
    if not table.is_vague or any(len(own) > 1 for own in figures.values()):
        return
    names_algorithms = any(where.algorithm for where in figures)  # so its own name is not one's
    word = word_against_means(reading.called)
    if word and names_algorithms and not reading.is_vouched_for:
        raise refusal_by_name(word, table.where)
    rows = defaultdict(list)
    for where, (figure,) in figures.items():
        rows[where[1:]].append(figure.number)
    if len(set(map(len, rows.values()))) > 1 or not rows:
        return
    check_are_results(np.array(list(rows.values())), table.where, reading, may_be_settings=True)


def _reading_of(table: NamedTable, where: Where, own: list[Figure], reading: Reading) -> Reading:
    benchmark, number = reading.case.benchmark, where.number
    dim = reading.dim_of(number, where.dim)
    variant = where.variant.zfill(3) if where.variant.isdecimal() else where.variant
    try:
        variant = benchmark.variant(variant or None) or ""
        if dim not in benchmark.spec(number).refused:
            benchmark.spec(number, dim, variant or None)
    except ValueError as error:
        raise ValueError(f"{table.where}, line {own[0].line}: {error}") from None
    case = Case(benchmark.name, dim, variant, number)
    if len(budgets := {figure.budget for figure in own} - {0}) > 1:
        raise ValueError(
            f"{table.where}: its rows of {case} have the budgets {spans(budgets)}. Give each "
            "budget a label of its own or, if they lie along one run, give "
            "--column checkpoint=HEADING"
        )
    reading = replace(reading, algorithm=where.algorithm, case=case).on(number, dim)
    return reading.stating(max(budgets)) if budgets else reading


def _is_absent(where: Where, own: list[Figure], reading: Reading) -> bool:
    """Whether a table has only blanks for a problem that the suite lacks."""
    specs = reading.case.benchmark.specs
    exists = 0 < where.number <= len(specs) and (
        not where.dim or reading.case.benchmark.takes_part(where.number, where.dim)
    )
    return not exists and all(math.isnan(figure.number) for figure in own)


def series_in(table: NamedTable, reading: Reading) -> Iterator[Found]:
    """All that a table holds. The reading gives what no column does; a stated label replaces ""."""
    _check_unknown_columns(table)
    figures = melt(table, reading)
    _check_evidence(table, figures, reading)
    refuse_pooling(table, figures)
    _warn_of_lone_algorithm(table, reading)
    renumbered = _renumbered(table, sorted({where.number for where in figures}), reading)
    is_mean = _are_means(table, figures, reading)
    if is_mean and not reading.statistic and not _has_milestones(table, reading):
        reading.warn(f"{table.where}: it has one number for a problem, which was read as the mean")
    for stated, own in figures.items():
        if _is_absent(where := stated._replace(number=renumbered[stated.number]), own, reading):
            continue
        one = _reading_of(table, where, own, reading)
        said = {figure.contents for figure in own}
        contents = ERROR if ERROR in said else VALUE if VALUE in said else ""
        levels = [f for f in own if f.statistic != "std" and not math.isnan(f.number)] or own
        least = (max if one.case.spec.maximize else min)(levels, key=attrgetter("number"))
        yield Found(_series(table, own, one, is_mean), contents, line=least.line)
