"""Refuse to pool or to compare runs that are not of one experiment."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cecbench.results._series import Series
from cecbench.results._settings import configuration
from cecbench.store import StoredRun
from cecbench.suites import Row

#: Shorter digests of an optimizer's code are from before format 5, and may differ for one code.
_DIGITS = 32


def _rows(series: Series) -> Iterator[Row]:
    """The versions of a defined function on which a series was made."""
    runs, case = (series.uncut or series).stored, series.case
    for run in {(id(run.function_row), run.problem): run for run in runs}.values():
        if row := run.function_row:
            yield replace(row, code=run.problem)
    if not runs and (description := case.benchmark.description):
        yield from filter(None, [description.by_key.get((case.number, case.dim))])


def _difference(one: Row, other: Row) -> str:
    if one.name != other.name:
        return f"it is {one.name!r} in one and {other.name!r} in the other"
    found = one.differences(other) if one.key == other.key else []
    if one.key == other.key and one.has_other_code(other):
        found.append("its code, its data or the packages that it uses")
    return f"it differs in {' and '.join(found)}" if found else ""


def refuse_other_problems(many: Iterable[Series]) -> None:
    """Raise ValueError if one of a user's functions is not the same in all of these runs."""
    seen: defaultdict[tuple[str, int], dict[Row, str]] = defaultdict(dict)
    for series in (each for each in many if each.case.benchmark.description):
        known = seen[series.case.suite, series.case.number]
        for row in (row for row in _rows(series) if row not in known):
            for other, label in known.items():
                if difference := _difference(other, row):
                    whose = " and of ".join(dict.fromkeys((label, series.algorithm)))
                    raise ValueError(
                        f"the runs of {whose} on {series.case.suite} {series.case} are not of one "
                        f"problem: {difference}. Give different problems different names, or run "
                        "all on one version. If the change cannot alter a value, join stores with "
                        "`cecbench store merge --accept-edit`"
                    )
            known[row] = series.algorithm


def refuse_mixed_bounds(label: str, runs: Sequence[StoredRun]) -> None:
    """Raise ValueError if one label has runs with strict bounds, and others that left the box."""
    has_strays = any(run.out_of_bounds and not run.strict_bounds for run in runs)
    if has_strays and any(run.strict_bounds for run in runs):
        raise ValueError(
            f"some runs of {label} had strict bounds, and others left the box without them; "
            "give each rule a label of its own"
        )


def refuse_mixed_labels(many: Iterable[Series]) -> None:
    """Raise ValueError if several sources have different experiments under one label."""
    by_label: defaultdict[tuple[str, str], dict[str, list[StoredRun]]] = defaultdict(dict)
    for series in (each for each in many if each.stored):
        sources = by_label[series.algorithm, series.case.suite]
        sources.setdefault(series.source, []).extend(series.stored)
    for (label, _), sources in by_label.items():
        refuse_mixed_bounds(label, [run for runs in sources.values() for run in runs])
        specs = {runs[0].spec for runs in sources.values()} - {""}
        forms = {
            configuration(r[0].spec, r[0].settings).form or "value"
            for r in sources.values()
            if r[0].spec
        }
        if forms >= {"native", "value"}:
            specs = {"one with native constraints", "one with their single value"}
        codes = [{r.code for r in runs if len(r.code) == _DIGITS} for runs in sources.values()]
        has_other_code = any(codes) and not set.intersection(*filter(None, codes))
        if len(specs) > 1 or has_other_code:
            what = " and of ".join(sorted(specs)) if len(specs) > 1 else "two versions of its code"
            raise ValueError(
                f"the label {label} joins runs of {what}, from {' and '.join(sources)}. Tell them "
                "apart with label=path"
            )
