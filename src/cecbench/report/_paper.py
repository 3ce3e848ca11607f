"""The tables of a paper, each under the name of its file."""

import math
from collections.abc import Iterator, Sequence

from cecbench.analysis import (
    ALPHA,
    UNTESTABLE,
    Analysis,
    mean_ranks,
    seconds,
    signed_ranks,
    subsets,
)
from cecbench.exports import file_names
from cecbench.report import _by_year, _tables
from cecbench.report._tables import Cell, Table, numeric
from cecbench.suites import Case

_ALGORITHMS_ACROSS = 4


def place_of(dim: int, variant: str) -> str:
    """A dimension and a variant, in a file's name."""
    return (f"D{dim}" if dim else "all") + (f"-{variant}" if variant else "")


def dim_title(dim: int) -> str:
    """A table's dimension in words."""
    return f"D = {dim}" if dim else "each function's own D"


def title_of(c: Analysis, cases: Sequence[Case], name: str | None = None) -> str:
    """The suite, dimension, variant and budget of a group of problems, for one algorithm or all."""
    own = [s for case in cases for s in c.by_case[case].values() if name in (None, s.algorithm)]
    dim, variant = cases[0].table_dim, cases[0].variant
    title = f"{c.benchmark.name}, {dim_title(dim)}" + (f", variant {variant}" if variant else "")
    return f"{title}, {_tables.budgets(own)} evaluations"


def method(c: Analysis) -> str:
    """The rank-sum tests in words."""
    correction = "with Holm's correction" if c.corrected else "uncorrected"
    return f"two-sided rank-sum tests at the {ALPHA:.0%} level, {correction}"


def signs(c: Analysis) -> str:
    """What the signs mean."""
    if c.ours:
        text = (
            f"+, = and - say that {c.ours} is better than, tied with and worse than that algorithm"
        )
    else:
        text = f"+, = and - mark better than, tied with and worse than {c.baseline}"
    if c.has_too_few_runs:
        text += f"; {UNTESTABLE} marks a test with too few runs to find any difference"
    return text


def comparison(c: Analysis, cases: Sequence[Case], names: Sequence[str]) -> Table:
    """Some algorithms side by side on a group of problems."""
    legend = f"mean (deviation) of the final {_tables.quantity(c)}, best in bold"
    if any(c.tests.values()):
        legend += f"; {signs(c)} ({method(c)})"
    return _tables.side_by_side(c, f"{title_of(c, cases)}: {legend}", cases, names)


def comparison_parts(c: Analysis, cases: Sequence[Case]) -> dict[str, Table]:
    """All algorithms, a few at a time, with ours in front of each part."""
    first = c.columns[: bool(c.ours)]
    others, step = c.columns[len(first) :], _ALGORITHMS_ACROSS - len(first)
    return {
        f"comparison-{place_of(cases[0].table_dim, cases[0].variant)}-{part}": comparison(
            c, cases, first + others[i : i + step]
        )
        for part, i in enumerate(range(0, max(1, len(others)), step), 1)
    }


def p_values(c: Analysis, cases: Sequence[Case]) -> Table:
    """The p-value behind each sign."""
    names = [name for name in c.columns if c.tally(name, cases)]

    def cell(name: str, case: Case) -> Cell:
        test = c.tests[name].get(case)
        p = math.nan if test is None else test.adjusted if c.corrected else test.p
        return numeric(p, ".2e", p < ALPHA, c.sign(name, case))

    rows = [[Cell(f"F{case.number}"), *(cell(name, case) for name in names)] for case in cases]
    title = f"{title_of(c, cases)}: p-values against {c.baseline}, of {method(c)}; {signs(c)}"
    return Table(title, ["Function", *names], rows if names else [])


def signed_rank(c: Analysis) -> Table:
    """Wilcoxon's test of the baseline against each other algorithm."""
    tests, first = signed_ranks(c), c.baseline or next(iter(c.order), "")
    several = len(subsets(c, categories=False)) != 2  # or else "all" repeats the one dimension
    rows = [
        [
            Cell(name, is_algorithm=True),
            Cell(title),
            numeric(test.plus, ".1f"),
            numeric(test.minus, ".1f"),
            numeric(test.p, ".2e", test.p < ALPHA),
        ]
        for (name, title), test in tests.items()
        if several or title != "all"
    ]
    return Table(
        f"Wilcoxon's two-sided signed-rank test of {first} against each algorithm, on the mean "
        f"errors of the problems. R+ sums the ranks of those on which {first} is better. Ties are "
        "left out, and p is uncorrected",
        ["Against", "Problems", "R+", "R-", "p"],
        rows,
        labels=2,
    )


def friedman(c: Analysis) -> Table:
    """Mean ranks by dimension and by category."""
    found = {title: mean_ranks(c, cases) for title, cases in subsets(c, categories=True).items()}
    rows = [
        [
            Cell(name, is_algorithm=True),
            *(numeric(r[name], ".2f", r[name] == min(r.values())) for r, _ in found.values()),
        ]
        for name in (c.columns if c.friedman else ())
    ]
    test = "the sign test" if len(c.algorithms) == 2 else "Friedman's test"
    return Table(
        f"Friedman's mean ranks by dimension and by category, best in bold, with p of {test}",
        ["Algorithm", *(title[0].upper() + title[1:] for title in found)],
        rows,
        footer=[[Cell("p"), *(numeric(p, ".1e") for _, p in found.values())]],
    )


def times(c: Analysis) -> Table:
    """Wall seconds a run."""
    found = seconds(c)
    dims, timed = sorted({dim for _, dim in found}), {name for name, _ in found}
    rows = [
        [
            Cell(name, is_algorithm=True),
            *(numeric(found.get((name, dim), (0, math.nan))[1], ".3g") for dim in dims),
        ]
        for name in c.columns
        if name in timed
    ]
    return Table(
        "Mean wall seconds a run", ["Algorithm", *(f"D = {dim or 'own'}" for dim in dims)], rows
    )


def _all(c: Analysis) -> Iterator[tuple[str, Table]]:
    yield "ranking", _tables.ranking(c)
    yield from {"friedman": friedman(c), "signed-rank": signed_rank(c), "seconds": times(c)}.items()
    yield from _by_year.points_tables(c)
    stems = dict(zip(c.algorithms, file_names(c.algorithms), strict=True))
    for key, cases in c.groups.items():
        place = place_of(*key)
        yield from comparison_parts(c, cases).items()
        yield f"p-values-{place}", p_values(c, cases)
        for name in c.columns:
            own = [c.by_case[case][name] for case in cases if name in c.by_case[case]]
            heading = f"{name} on {title_of(c, cases, name)}: "
            found = {
                "summary": _tables.own_summary(c, f"{heading}final {_tables.quantity(c)}s", own)
            }
            rows = [(Cell(f"F{series.case.number}"), series) for series in own]
            if c.benchmark.rules.digits and own:
                found["digits"] = _by_year.digit_table(heading, own)
            if c.benchmark.rules.milestones:
                found["milestones"] = _by_year.milestone_table(heading, rows)
            if "success" in c.benchmark.rules.tables:
                found |= zip(("errors", "success"), _tables.of_2005(heading, rows), strict=True)
            yield from ((f"{kind}-{place}-{stems[name]}", t) for kind, t in found.items())


def tables(c: Analysis) -> dict[str, Table]:
    """All tables that have rows."""
    return {name: table for name, table in _all(c) if table.rows}
