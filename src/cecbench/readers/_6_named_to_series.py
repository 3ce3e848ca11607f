"""One reader for tables with named columns: long or wide, runs or statistics."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import MAX_BUDGET, spans
from cecbench.readers._5_cells_to_grid import Grid, is_missing, number_in
from cecbench.readers._5_cells_to_table import MEASURES, Table, mean_and_std
from cecbench.readers._6_grid_to_series import Reading, on_checkpoints
from cecbench.readers._6_table_to_series import resolved
from cecbench.readers._headings import ERROR, KEYS, MEAN_AND_STD, VALUE, function_in, measure
from cecbench.results import STATISTICS, Series, describe
from cecbench.suites import Case

_FOOTER = re.compile(
    r"\W*$|(total|sum|mean|av|median|std|best|worst|min|max|rank|wins?|w/|overall|friedman)",
    re.IGNORECASE,
)
_AXES = ("checkpoint", "step", "evaluations")


class Found(NamedTuple):
    """A series, and whether its headings speak of errors or of values."""

    series: Series
    contents: str = ""


class _Figure(NamedTuple):
    line: int
    number: float
    statistic: str
    contents: str
    run: object
    at: float | None
    spent: float | None


class _Where(NamedTuple):
    algorithm: str
    number: int
    dim: int
    variant: str


def _number(table: Table, line: int, cell: str) -> float:
    number = math.nan if is_missing(cell) else number_in(cell)
    if number is None or number == -math.inf:
        raise ValueError(f"{table.where}, line {line}: {cell[:40]!r} is not a number")
    return number


def _whole(table: Table, line: int, role: str, cell: str) -> int:
    match = re.fullmatch(r"(?:d|dim)?[ =_]*(\d{1,4})(?:\.0+)?[ -]?d?", cell, re.IGNORECASE)
    number = int(match[1]) if match else function_in(cell) if role == "function" else None
    if number is None and (figure := number_in(cell)) is not None and figure in range(10_000):
        number = int(figure)
    if number is None:
        raise ValueError(f"{table.where}, line {line}: {cell[:40]!r} names no {role}")
    return number


def _key_columns(table: Table) -> dict[str, int]:
    for found, count in Counter(table.headings).items():
        if count > 1 and found.role in (*KEYS, *MEASURES):
            names = [t for t, h in zip(table.titles, table.headings, strict=True) if h == found]
            raise ValueError(
                f"{table.where}: the columns {names[0]!r} and {names[1]!r} mean the same; "
                "remove or rename one"
            )
    return {h.role: i for i, h in enumerate(table.headings) if h.role in KEYS}


def _suite(cell: str) -> str | None:
    stated = re.fullmatch(r"(?:cec)?[-_ ]?(20\d\d)(?:[-_ ]?(lsgo))?", cell, re.IGNORECASE)
    return stated and f"cec{stated[1]}" + "-lsgo" * bool(stated[2] and stated[1] == "2013")


def _keyed_rows(table: Table, suite: str) -> Iterator[tuple[int, dict[str, str], list[str]]]:
    """The rows of data with their keys. A blank key repeats the one above, as in merged cells."""
    columns, above = _key_columns(table), dict[str, str]()
    for line, cells in table.rows:
        keys = {role: cells[i] for role, i in columns.items() if i < len(cells)}
        if (
            cells == table.titles
            or cells[0].lower() in ("total", "sum")
            or any(keys.get(role) and _FOOTER.match(keys[role]) for role in ("function", "run"))
        ):
            above = {}
            continue
        if len(cells) != len(table.titles):
            if cells[0].startswith("#") and not is_missing(cells[0]):
                continue
            raise ValueError(
                f"{table.where}, line {line}: {len(cells)} cells, ending in {cells[-1][:40]!r}, "
                f"where the header has {len(table.titles)}"
            )
        for role in ("suite", "algorithm", "function", "dim"):
            if keys.get(role) == "":
                keys[role] = above.get(role, "")
        if keys.get("function") == "" and not above and line > table.rows[0][0]:
            continue  # the rest of a footer
        above = keys
        if _suite(keys.get("suite", "")) in (None, suite):
            yield line, keys, cells


def suites_in(table: Table) -> set[str]:
    """The suites that a column names."""
    columns = [i for i, h in enumerate(table.headings) if h.role == "suite"]
    cells = {row[i].lower() for _, row in table.rows for i in columns if i < len(row)}
    return {cell for cell in cells if cell == _suite(cell)}


def _label(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from taking a label for a formula."""
    return unicodedata.normalize("NFC", cell[1:] if re.match("'[-=+@]", cell) else cell)


def _melt(table: Table, reading: Reading) -> dict[_Where, list[_Figure]]:
    """Every number of the table, under its algorithm and problem."""
    case, figures = reading.case, defaultdict(list)
    axis = next((role for role in _AXES if table.has(role)), None)
    measures = [(i, h) for i, h in enumerate(table.headings) if h.role in MEASURES]
    for line, keys, cells in _keyed_rows(table, case.suite):
        number, dim = (
            _whole(table, line, role, keys[role]) if role in keys else default
            for role, default in (("function", case.number), ("dim", case.dim))
        )
        at, spent = (
            _number(table, line, keys[role].rstrip("% ")) if role and role in keys else None
            for role in (axis, "evaluations")
        )
        in_row = measure(keys["statistic"]) if "statistic" in keys else None
        if "statistic" in keys and in_row is None:
            continue
        variant = keys.get("variant") or case.variant
        run = (keys.get("run"), keys.get("seed")) if "run" in keys or "seed" in keys else None
        for i, column in measures:
            name = _label(column.algorithm or keys.get("algorithm") or "")
            role, contents = in_row[:2] if in_row else column[:2]
            pair = None if number_in(cells[i]) is not None else mean_and_std(cells[i])
            role = "mean" if role == MEAN_AND_STD else role if role in STATISTICS else ""
            for statistic, cell in zip(
                ("mean", "std") if pair else (role,), pair or (cells[i],), strict=True
            ):
                figures[_Where(name, column.function or number, dim, variant)].append(
                    _Figure(
                        line,
                        _number(table, line, cell),
                        statistic,
                        contents,
                        run if column.run is None else column.run,
                        at if column.checkpoint is None else column.checkpoint,
                        spent,
                    )
                )
    return figures


def _twice(table: Table, reading: Reading, a: _Figure, b: _Figure) -> ValueError:
    return ValueError(
        f"{table.where}, lines {a.line} and {b.line}: both give the same "
        f"{a.statistic or 'run'} of {reading.case}. If a column tells algorithms apart, name it "
        "'algorithm'"
    )


def _runs(table: Table, figures: Sequence[_Figure], reading: Reading) -> list[list[_Figure]]:
    """The figures of each run, in the order of its checkpoints."""
    runs: dict[object, dict[float | None, _Figure]] = defaultdict(dict)
    counts = Counter(figure.at for figure in figures)
    even, seen, restarts = len(set(counts.values())) == 1, Counter[float | None](), 0
    is_curve = not table.has("evaluations") or table.has("checkpoint") or table.has("step")
    is_curve = is_curve or max(counts.values()) > 1 or _falls(figures)
    for i, figure in enumerate(figures):
        restarts += bool(i) and not (figure.at or 0) > (figures[i - 1].at or 0)
        seen[figure.at] += 1
        run = figure.run
        if run is None:
            run = i if not is_curve else seen[figure.at] if even else restarts
        if figure.at is not None and not math.isfinite(figure.at):
            if table.has("checkpoint") or table.has("step") or len(runs[run]):
                raise ValueError(f"{table.where}, line {figure.line}: its checkpoint is missing")
            figure = figure._replace(at=None)
        if (other := runs[run].setdefault(figure.at, figure)) is not figure:
            raise _twice(table, reading, other, figure)
    return [sorted(run.values(), key=lambda figure: figure.at or 0) for run in runs.values()]


def _falls(figures: Sequence[_Figure]) -> bool:
    ordered = sorted(figures, key=lambda figure: figure.at or 0)
    steps = np.diff([figure.number for figure in ordered])
    return bool((steps <= 0).all() and steps.any())


def _counts_evaluations(table: Table, reading: Reading, last: float) -> bool:
    """Whether the column that orders a run's figures holds evaluations."""
    if _has_milestones(table, reading):
        return bool(last > 100)
    return not table.has("step") and bool(table.has("evaluations") or last > 100)


def _has_milestones(table: Table, reading: Reading) -> bool:
    named = any(title.lower().startswith("milestone") for title in table.titles)
    return named and reading.case.benchmark.rules.milestones is not None


def _as_site_reads(figures: list[_Figure]) -> list[_Figure]:
    """The large-scale site averages a milestone's rows. As many at each are taken for runs."""
    rows = defaultdict(list)
    for figure in figures:
        rows[figure.at].append(figure)
    if len(sizes := set(map(len, rows.values()))) == 1 and sizes != {1}:
        return figures
    means = (describe(np.array([f.number for f in own]))["mean"] for own in rows.values())
    pairs = zip(rows.values(), means, strict=True)
    return [own[0]._replace(statistic="mean", number=mean) for own, mean in pairs]


def _of_runs(table: Table, grid: Grid, runs: list[list[_Figure]], reading: Reading) -> Series:
    axes = Counter(tuple(figure.at for figure in run) for run in runs)
    axis = np.array(max(axes, key=len), float)
    spent = np.array([run[-1].spent for run in runs], float)
    finals = np.array([run[-1].number for run in runs])
    counted = _counts_evaluations(table, reading, axis[-1])
    if len(axes) == 1 and (len(axis) > 1 or table.has("checkpoint")):
        counts = axis if counted else None
        if axis[-1] == 1 and (len(axis) > 1 or not (spent == 1).all()):  # shares of the budget
            counts = np.rint(axis * reading.budget)
        if counts is not None and 1 <= counts[-1] <= MAX_BUDGET:
            reading = replace(reading, budget=int(counts[-1]))
        matrix = np.array([[figure.number for figure in run] for run in runs]).T
        series = on_checkpoints(grid, matrix, counts, reading)
    else:
        ends = set(spent[finals > reading.case.benchmark.rules.floor].tolist())
        if len(ends) == 1 and 1 < (end := ends.pop()) <= MAX_BUDGET:
            reading = replace(reading, budget=int(end))
        usual, sharing = axes.most_common(1)[0]
        if len(usual) > 1 and 2 * sharing >= len(
            runs
        ):  # an unsolved run that breaks off has no end
            lasts = np.array([run[-1].at for run in runs], float)
            finals[(lasts < usual[-1]) & (finals > reading.case.benchmark.rules.floor)] = np.nan
        if len(axis) > 1:
            reading.warn(
                f"{table.where}: the runs on {reading.case} have different checkpoints, so only "
                "the last error of each was kept"
            )
        series = reading.series(grid, finals[None])
    whole = np.isfinite(spent).all() and (spent >= 1).all()
    return replace(series, spent=spent) if whole and series.spent is None else series


def _series(table: Table, figures: list[_Figure], reading: Reading, is_mean: bool) -> Series:
    grid = Grid(table.where, np.empty((0, 0)), (), ())
    if _has_milestones(table, reading) and all(not f.statistic and f.run is None for f in figures):
        figures = _as_site_reads(figures)
    own = [figure for figure in figures if not figure.statistic]
    if own and is_mean:
        figures = [figure._replace(statistic=figure.statistic or "mean") for figure in figures]
    elif own:
        return _of_runs(table, grid, _runs(table, own, reading), reading)
    if table.has("run") or (table.has("seed") and len({f.run for f in figures}) > 1):
        best = [figure for figure in figures if figure.statistic == "best"]  # of a population
        if not best:
            raise ValueError(f"{table.where}: it has runs, but no column of their errors")
        return _of_runs(table, grid, _runs(table, best, reading), reading)
    stated: dict[str, _Figure] = {}
    for figure in sorted(figures, key=lambda figure: figure.at or 0):
        other = stated.get(figure.statistic)
        if other and other.at == figure.at:
            if math.isnan(figure.number):
                continue
            raise _twice(table, reading, other, figure)
        stated[figure.statistic] = figure
    last = max(figure.at or 0 for figure in figures)
    earlier: defaultdict[int, dict[str, float]] = defaultdict(dict)
    if reading.case.benchmark.rules.milestones and _counts_evaluations(table, reading, last):
        reading = replace(reading, budget=int(last) if 1 <= last <= MAX_BUDGET else reading.budget)
        for figure in (figure for figure in figures if 1 <= (figure.at or 0) < last):
            earlier[int(figure.at or 0)][figure.statistic] = figure.number
    series = reading.summary(grid, **{name: figure.number for name, figure in stated.items()})
    return replace(series, stated_at=dict(earlier) or None)


def _check_unknown_columns(table: Table) -> None:
    """Without run numbers, nothing else would show that a column of text holds algorithms."""
    for i, column in enumerate(table.headings):
        if column.role == "" and not table.has("algorithm") and not table.has("run"):
            groups = Counter(cells[i] for _, cells in table.rows if i < len(cells))
            repeated = [count for count in groups.values() if count > 1]
            if len(repeated) > 1 and not table.has("mean"):
                raise ValueError(
                    f"{table.where}: cannot tell whether the column {table.titles[i]!r} holds "
                    "algorithms. Name it 'algorithm' if so, or else 'notes'"
                )


def series_in(table: Table, reading: Reading) -> Iterator[Found]:
    """All that a table holds. The reading gives what no column does; a stated label replaces ""."""
    _check_unknown_columns(table)
    figures, benchmark = _melt(table, reading), reading.case.benchmark
    numbers = sorted({where.number for where in figures})
    renumbered: dict[int, Any] = dict(zip(numbers, numbers, strict=True))
    # The tables that cecbench writes name the suite and the dimension, and keep to the program.
    if table.has("function") and not (
        table.has("dim") and (table.has("suite") or not benchmark.rules.renumbers)
    ):
        renumbered = dict(zip(numbers, resolved(numbers, reading, table.where), strict=True))
    if list(renumbered.values()) != numbers:
        reading.warn(
            f"{table.where}: its F1-{len(numbers)} were read by the report's numbering, as the "
            f"program's {spans(renumbered.values())}"
        )
    wide = any(h.algorithm is not None or h.function is not None for h in table.headings)
    unnamed = [sum(not figure.statistic for figure in own) for own in figures.values()]
    is_mean = (
        (wide or reading.statistic == "mean")
        and not any(map(table.has, ("run", "seed", *_AXES)))
        and max(unnamed, default=0) == 1
    )
    if is_mean and not reading.statistic:
        reading.warn(f"{table.where}: it has one number for a problem, which was read as the mean")
    for where, own in figures.items():
        number = renumbered[where.number]
        dim = benchmark.dim_meant(number, where.dim)
        variant = where.variant.zfill(3) if where.variant.isdecimal() else where.variant
        try:
            variant = benchmark.variant(variant or None) or ""
            if (
                not 1 <= number <= len(benchmark.specs)
                or dim not in benchmark.specs[number - 1].refused
            ):
                benchmark.spec(number, dim)
        except ValueError as error:
            raise ValueError(f"{table.where}, line {own[0].line}: {error}") from None
        one = replace(
            reading,
            algorithm=where.algorithm,
            case=Case(benchmark.name, dim, variant, number),
            budget=benchmark.rules.budget(dim),
        )
        said = {figure.contents for figure in own}
        yield Found(
            _series(table, own, one, is_mean),
            ERROR if ERROR in said else VALUE if VALUE in said else "",
        )
