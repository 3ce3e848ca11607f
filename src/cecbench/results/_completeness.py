"""What keeps a set of results from being a competition's experiment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from cecbench.common import spans
from cecbench.results._series import Series
from cecbench.suites import Case


def list_cases(cases: Iterable[Case]) -> str:
    """Problems in few words, such as "F1, 3-30 at D=10, 30"."""
    numbers, dims, variants = defaultdict(list), defaultdict(list), defaultdict(list)
    for case in sorted(cases):
        numbers[case.variant, case.table_dim].append(case.number)
    for (variant, dim), each in numbers.items():
        dims[variant, spans(each)].append(dim)
    for (variant, functions), each in dims.items():
        at = " and at ".join(
            ["own D"] * (0 in each) + [f"D={spans(filter(None, each))}"] * any(each)
        )
        variants[f"F{functions}{f' at {at}' * any(each)}"].append(variant)
    return "; ".join(
        text + (f" in variant {', '.join(filter(None, names))}" if any(names) else "")
        for text, names in variants.items()
    )


def shortfalls(own: Sequence[Series], expected: Sequence[Case]) -> list[str]:
    """How one algorithm's results fall short of the expected problems, runs and budgets."""
    by_case = {series.case: series for series in own}
    present = [by_case[case] for case in expected if case in by_case]
    found = []
    if missing := [case for case in expected if case not in by_case]:
        found.append(f"lacks {len(missing)} of {len(expected)} problems: {list_cases(missing)}")
    if odd := [series for series in present if series.runs not in (0, series.rules.runs)]:
        found.append(
            f"has {spans(s.runs for s in odd)} run{'s' * any(s.runs > 1 for s in odd)} where "
            f"{odd[0].rules.runs} are due, on "
            f"{list_cases(s.case for s in odd)}"
        )
    halves = {
        s: s.digit_counts.shape[1] for s in present if not s.runs and s.digit_counts is not None
    }
    if odd := [series for series, runs in halves.items() if 2 * runs < series.rules.runs]:
        found.append(
            f"gives its best {spans(halves[s] for s in odd)} where {odd[0].rules.runs // 2} runs "
            f"are due, on {list_cases(s.case for s in odd)}"
        )
    if odd := [s for s in present if not s.rules.allows(s.case.dim, s.budget)]:
        found.append(
            f"has the unofficial budget {spans(s.budget for s in odd)} on "
            f"{list_cases(s.case for s in odd)}"
        )
    usual = [s for s in present if s.case.official and s not in odd]
    if odd := [s for s in usual if not all(run["official"] for run in s.stored)]:
        found.append(
            f"has runs with a head start or without noise on {list_cases(s.case for s in odd)}"
        )
    return found
