"""The tables of a paper, each under the name of its file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from cecbench.analysis import (
    ALPHA,
    Analysis,
    mean_ranks,
    seconds,
    signed_ranks,
    subsets,
)
from cecbench.common import counted
from cecbench.exports import file_names
from cecbench.report import _extras, _latex, _methods, _studies, _tables
from cecbench.report._captions import method, place_of, tests_note, title_of
from cecbench.report._cells import Cell, Table, named, numeric
from cecbench.report._tables import after
from cecbench.suites import Case


def comparison(
    c: Analysis,
    cases: Sequence[Case],
    names: Sequence[str],
    digits: int | None = None,
    layout: str = "inline",
) -> Table:
    """Some algorithms side by side on a group of problems."""
    what = "final {}s" if layout == "rows" else "mean (deviation) of the final {}"
    title = f"{title_of(c, cases)}: {what.format(_tables.quantity(c))}"
    notes = [
        "The best is in bold." + (" Ranks are by the mean." if layout == "rows" else ""),
        _tables.notes_legend((s for case in cases for s in c.present(case)), with_share=True),
        tests_note(c) if any(c.tests.values()) else "",
    ]
    table = _tables.side_by_side(c, title, cases, names, digits=digits, layout=layout)
    return replace(table, note=" ".join(filter(None, notes)))


def comparison_parts(
    c: Analysis,
    cases: Sequence[Case],
    digits: int | None = None,
    layout: str = "inline",
    ending: str = "",
) -> dict[str, Table]:
    """All algorithms, in even parts that fit a page, with ours in front of each."""
    stem = f"comparison-{place_of(cases[0].table_dim, cases[0].variant)}{ending}"
    first, *others = _latex.across(comparison(c, cases, c.columns, digits, layout))
    parts = [first, *(replace(t, title=title_of(c, cases), continues=f"{stem}-1") for t in others)]
    return {f"{stem}-{part}": table for part, table in enumerate(parts, 1)}


def ranking(c: Analysis) -> Table:
    """The ranking, without what the page tells its author about the comparison's gaps."""
    shown = [series for series in c.series if c.scores or series.case in c.ranks]
    what = c.verdict[0] if c.scores else "Ranking"
    title = f"{what} on {c.benchmark.name}{after(c)}, {_tables.effort(shown)}"
    basis = "The score depends on which algorithms take part." if c.scores else c.plain_basis
    if c.scores and c.benchmark.rules.digits:
        basis = "The score adds the mean correct digits of the best half of the runs."
    tests = f" Wins, ties and losses are from {method(c)}." if any(c.tests.values()) else ""
    return replace(_tables.ranking(c), title=title, note=basis + tests)


def p_values(c: Analysis, cases: Sequence[Case]) -> Table:
    """The p-value behind each sign."""
    names = [name for name in c.columns if c.tally(name, cases)]

    def cell(name: str, case: Case) -> Cell:
        test = c.tests[name].get(case)
        p = math.nan if test is None else test.adjusted if c.corrected else test.p
        return numeric(p, ".2e", p < ALPHA, c.sign(name, case))

    rows = [[Cell(case.label), *(cell(name, case) for name in names)] for case in cases]
    title = f"{title_of(c, cases)}: p-values against {c.baseline}"
    return Table(title, ["Function", *names], rows if names else [], note=tests_note(c))


def signed_rank(c: Analysis) -> Table:
    """Wilcoxon's test of the baseline against each other algorithm."""
    tests, first = signed_ranks(c), c.baseline or next(iter(c.order), "")
    several = len(subsets(c, categories=False)) != 2  # or else "all" repeats the one dimension
    rows = [
        [
            named(name),
            Cell(title),
            numeric(test.plus, ".1f"),
            numeric(test.minus, ".1f"),
            numeric(test.p, ".2e", test.p < ALPHA),
        ]
        for (name, title), test in tests.items()
        if several or title != "all"
    ]
    return Table(
        f"Wilcoxon's signed-rank test of {first} against each algorithm{after(c)}",
        ["Against", "Problems", "R+", "R-", "p"],
        rows,
        labels=2,
        note=f"The test is two-sided, on the mean {c.quantity}s of the problems. R+ sums the ranks "
        f"of those on which {first} is better. Ties are left out, and p is uncorrected.",
    )


def friedman(c: Analysis) -> Table:
    """Mean ranks by dimension and by category."""
    found = {title: mean_ranks(c, cases) for title, cases in subsets(c, categories=True).items()}
    rows = [
        [
            named(name),
            *(numeric(r[name], ".2f", r[name] == min(r.values())) for r, _ in found.values()),
        ]
        for name in (c.columns if c.friedman else ())
    ]
    test = "the sign test" if len(c.algorithms) == 2 else "Friedman's test"
    return Table(
        f"Friedman's mean ranks by dimension and by category{after(c)}",
        ["Algorithm", *(title[0].upper() + title[1:] for title in found)],
        rows,
        footer=[[Cell("p"), *(numeric(p, ".1e") for _, p in found.values())]],
        note=f"The best is in bold, and p is that of {test}.",
    )


def friedman_test(c: Analysis) -> Table:
    """Friedman's statistic and its F form, over all ranked problems."""
    rows = []
    if (test := c.friedman) and len(c.algorithms) > 2:
        for name, statistic, degrees, p in (
            ("Friedman", test.statistic, test.f_degrees[:1], test.p),
            ("Iman-Davenport", test.f_statistic, test.f_degrees, test.f_p),
        ):
            shown = numeric(statistic, ".3f"), Cell(", ".join(map(str, degrees)))
            rows.append([Cell(name), *shown, numeric(p, ".2e", p < ALPHA)])
    title = (
        f"Friedman's test of {len(c.algorithms)} algorithms on "
        f"{counted(len(c.ranked), 'problem')}{after(c)}"
    )
    note = "Friedman's chi-square is corrected for ties. Iman and Davenport's is its F form."
    return Table(title, ["Test", "Statistic", "Degrees of freedom", "p"], rows, note=note)


def times(c: Analysis, clock: Literal["wall", "cpu"]) -> Table:
    """The seconds of a run, for the algorithms whose runs have them."""
    found = {key: getattr(timing, clock) for key, timing in seconds(c).items()}
    dims = sorted({dim for _, dim in found})
    timed = {name for (name, _), value in found.items() if not math.isnan(value)}
    rows = [
        [named(name), *(numeric(found.get((name, dim), math.nan), ".3g") for dim in dims)]
        for name in c.columns
        if name in timed
    ]
    title = f"Mean {'CPU' if clock == 'cpu' else 'wall'} seconds a run"
    return Table(title, ["Algorithm", *(f"D = {dim or 'own'}" for dim in dims)], rows)


def _of_group(
    c: Analysis, place: str, cases: Sequence[Case], layout: str
) -> Iterator[tuple[str, Table]]:
    """The tables of one dimension and variant."""
    yield from comparison_parts(c, cases, None, layout).items()
    yield f"p-values-{place}", p_values(c, cases)
    stems = dict(zip(c.algorithms, file_names(c.algorithms), strict=True))
    for name in c.columns:
        own = [c.by_case[case][name] for case in cases if name in c.by_case[case]]
        if not own:
            continue
        heading = f"{name} on {title_of(c, cases, name)}: "
        found = {"summary": _tables.own_summary(c, f"{heading}final {_tables.quantity(c)}s", own)}
        for extra in _extras.of(c):
            found |= extra.of_algorithm(heading, own)
        yield from ((f"{kind}-{place}-{stems[name]}", table) for kind, table in found.items())


def _all(c: Analysis, layout: str) -> Iterator[tuple[str, Table]]:
    yield "ranking", ranking(c)
    yield "friedman", friedman(c)
    yield "friedman-test", friedman_test(c)
    yield "signed-rank", signed_rank(c)
    yield "seconds", times(c, "wall")
    yield "cpu-seconds", times(c, "cpu")
    yield "settings", _methods.settings(c)
    yield from _studies.tables(c).items()
    if c.points:
        by_function = {_extras.function_label(case): points for case, points in c.points.items()}
        yield "score-by-function", _extras.points_table(c, "function", by_function)
    for extra in _extras.of(c):
        yield from extra.tables(c).items()
    for key, cases in c.groups.items():
        yield from _of_group(c, place_of(*key), cases, layout)


def tables(c: Analysis, layout: str) -> dict[str, Table]:
    """All tables that have rows."""
    return {name: table for name, table in _all(c, layout) if table.rows}
