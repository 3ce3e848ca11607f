"""What looks wrong in a series, and what keeps a set of them from being a competition's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from cecbench.common import counted, spans
from cecbench.results._series import ASSUMED, UNSTATED, Series
from cecbench.suites import ZERO, Case


def _termination_faults(series: Series) -> Iterator[str]:
    solved = series.solved
    if series.spent is None:
        if solved.any():
            yield "it gives no evaluation counts, so checkpoints stand in for those of solved runs"
        return
    if series.repaired_counts is not None:
        return
    if count := int((~solved & (series.spent != series.budget)).sum()):
        yield (
            f"{counted(count, 'unsolved run')} gave another evaluation count than the budget; "
            "it decides between equal errors"
        )
    limits = np.array([0, *series.checkpoints])
    first = np.argmax(series.errors <= ZERO, axis=0)
    possible = (series.spent >= limits[first] - 1) & (series.spent <= limits[first + 1] + 1)
    if count := int((solved & ~possible).sum()):
        yield f"the evaluation count of {counted(count, 'solved run')} contradicts their curve"


def faults(series: Series) -> Iterator[str]:
    """What looks wrong in a series."""
    if series.case.spec.f_opt is not None and (least := series.least) < -ZERO:
        yield f"it has a negative error, {least:g}"
    if series.stored or not series.runs:
        return
    written = np.where(series.errors <= series.rules.floor, 0, series.errors)  # as files differ
    if series.case.spec.f_opt is None:
        written = series.errors
    if len(rising := np.flatnonzero((written[1:] > written[:-1]).any(axis=0))):
        yield f"the curve rises in {len(rising)} of its runs, first in run {rising[0] + 1}"
    if not series.rules.is_due(series.runs):
        yield f"it has {counted(series.runs, 'run')} where {series.rules.runs} are due"
    if series.rules.layout == "errors and evaluations":
        yield from _termination_faults(series)


def budget_text(series: Series) -> str:
    """Its budget, for a table. One that was only assumed is not given as a fact."""
    if series.budget_is == UNSTATED:
        return "unknown"
    return f"{series.budget:,}" + (" (assumed)" if series.budget_is == ASSUMED else "")


def _at_dims(dims: Sequence[int]) -> str:
    """Such as " at D=10, 30". A dimension of 0 means each function's own."""
    if not any(dims):
        return ""
    own = "own D and at " if 0 in dims else ""
    return f" at {own}D={spans(filter(None, dims))}"


def list_cases(cases: Iterable[Case]) -> str:
    """Problems in few words, such as "F1, 3-30 at D=10, 30"."""
    numbers, dims, variants = defaultdict(list), defaultdict(list), defaultdict(list)
    for case in sorted(cases):
        numbers[case.variant, case.table_dim].append(case.number)
    for (variant, dim), each in numbers.items():
        dims[variant, spans(each)].append(dim)
    for (variant, functions), each in dims.items():
        variants[f"F{functions}{_at_dims(each)}"].append(variant)
    return "; ".join(
        text + (f" in variant {', '.join(filter(None, names))}" if any(names) else "")
        for text, names in variants.items()
    )


def _where(odd: Iterable[Series]) -> str:
    return list_cases(series.case for series in odd)


def _odd_numbers_of_runs(present: Sequence[Series]) -> Iterator[str]:
    if odd := [s for s in present if not s.rules.is_due(s.runs or s.stated_runs)]:
        counts = spans(series.runs or series.stated_runs for series in odd)
        noun = "run" if counts == "1" else "runs"
        yield f"has {counts} {noun} where {odd[0].rules.runs} are due, on {_where(odd)}"
    halves = {
        s: s.digit_counts.shape[1] for s in present if not s.runs and s.digit_counts is not None
    }
    if odd := [series for series, runs in halves.items() if 2 * runs < series.rules.runs]:
        yield (
            f"gives its best {spans(halves[s] for s in odd)} where {odd[0].rules.runs // 2} runs "
            f"are due, on {_where(odd)}"
        )


def _unofficial_runs(present: Sequence[Series]) -> Iterator[str]:
    if odd := [s for s in present if s.budget_is == UNSTATED]:
        yield (
            f"has an unknown budget on {_where(odd)}, since its files state none and do not follow "
            "the suite's protocol. Give --budget to state it"
        )
    if odd := [s for s in present if not s.rules.allows(s.case.dim, s.budget)]:
        kind = "unofficial" if odd[0].rules.is_competition else "unusual"
        yield f"has the {kind} budget {spans(s.budget for s in odd)} on {_where(odd)}"
    # A defined suite's runs may have been made when it had another budget.
    usual = [s for s in present if s.case.official and s not in odd and s.rules.is_competition]
    if odd := [s for s in usual if not all(run.official for run in s.stored)]:
        yield f"has runs with a head start, free evaluations or no noise on {_where(odd)}"


def shortfalls(own: Sequence[Series], expected: Sequence[Case]) -> list[str]:
    """How one algorithm's results fall short of the expected problems, runs and budgets."""
    by_case = {series.case: series for series in own}
    present = [by_case[case] for case in expected if case in by_case]
    found = []
    if missing := [case for case in expected if case not in by_case]:
        found.append(f"lacks {len(missing)} of {len(expected)} problems: {list_cases(missing)}")
    return [*found, *_odd_numbers_of_runs(present), *_unofficial_runs(present)]
