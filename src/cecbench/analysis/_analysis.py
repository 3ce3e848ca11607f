"""Which problems a set of results can be compared on, and how the algorithms then rank."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy

from cecbench.analysis import _scores
from cecbench.analysis._rounding import compared, compared_finals
from cecbench.analysis._statistics import (
    BETTER,
    TIE,
    UNTESTABLE,
    WORSE,
    RankSum,
    friedman,
    rank_sums,
    runs_needed,
)
from cecbench.common import counted, unknown
from cecbench.results import (
    UNSTATED,
    Results,
    Series,
    all_series,
    failed_runs,
    list_cases,
    refuse_other_problems,
    shortfalls,
)
from cecbench.suites import Case, Scoring, SuiteSpec, chosen_variants, competition

CORRECTIONS = ("holm", "none")
_EMPTY = "empty, with no evaluation or no finite value counted, so not ranked"


def _percent(share: float) -> str:
    """Rounded down, so that a run that quit never shows 100%."""
    return f"{math.floor(share * 100 + 1e-9)}%" if share >= 0.01 else f"{share * 100:.1g}%"


def _scoring(benchmark: SuiteSpec, option: str | None) -> Scoring | None:
    scoring = benchmark.rules.scoring
    if option is None:
        return scoring
    if not scoring or not scoring.options:
        raise ValueError(f"the score of {benchmark.name} has no other reading, such as {option!r}")
    if option not in scoring.options:
        raise unknown(f"reading of the score of {benchmark.name}", option, scoring.options)
    return scoring.options[option]


def suites_of(results: Results) -> dict[str, SuiteSpec]:
    """The suites by name, in the order in which they appear. Failed runs count if none finished."""
    cases = [s.case for s in all_series(results)] or [run.case for _, run in failed_runs(results)]
    return {str(case.suite): case.benchmark for case in cases}


def _only_suite(results: Results) -> SuiteSpec:
    suites = suites_of(results)
    if len(suites) > 1:
        raise ValueError(f"the results are of {', '.join(sorted(suites))}; choose with --suite")
    return suites.popitem()[1]


class Analysis:
    """All that a report states.

    Attributes:
        series: All series, less the empty runs that an old store may hold.
        by_case: Every problem with results, and each algorithm's series on it.
        algorithms: Those with results, in the order given.
        ranked: The problems that all of them share at one budget, less those left out by rule.
        gaps: What keeps this from being the competition's comparison; empty if nothing does.
        scoring: The year's rule, in the reading that was chosen.
        scores: The year's score by column; empty if gaps prevent it or the year has none.
        points: What each problem adds to each algorithm's total, in years with such a sum.
        mean_ranks: Friedman's mean ranks over `ranked`; empty if there are no such problems.
        ranks: Each algorithm's rank on each of `ranked`, in the order of `algorithms`.
        order: The algorithms, best first.
        columns: The same, or with `keep_order` as they were given. Ours stands in front.
        values: Whether tables give function values in place of errors.
        at: The evaluations after which the results were cut, if they were.
        tests: The rank-sum test against the baseline, by algorithm and problem.
    """

    def __init__(
        self,
        results: Results,
        variants: str | Iterable[str] | None,
        baseline: str | None,
        *,
        ours: str | None = None,
        correction: str = "holm",
        values: bool = False,
        score: str | None = None,
        at: int | None = None,
        keep_order: bool = False,
    ) -> None:
        if correction not in CORRECTIONS:
            raise unknown("correction", correction, CORRECTIONS)
        if ours is not None and baseline not in (None, ours):
            raise ValueError("ours is tested against every other algorithm; leave out the baseline")
        refuse_other_problems(all_series(results))
        self.results, self.benchmark = results, _only_suite(results)
        self._leaders: dict[tuple[Case, str], set[str]] = {}
        self.ours, self.corrected = ours, correction == "holm"
        self.values, self.at = values or self.benchmark.gives_values, at
        self.series = [kept for s in all_series(results) if (kept := s.without_empty_runs())]
        self.algorithms = list(dict.fromkeys(series.algorithm for series in self.series))
        self.by_case: dict[Case, dict[str, Series]] = defaultdict(dict)
        for series in sorted(self.series, key=lambda series: series.case):
            self.by_case[series.case][series.algorithm] = series
        self.variants = chosen_variants(self.benchmark, variants)
        self.official_variants = set(self.variants) == set(chosen_variants(self.benchmark, None))
        self.scoring = _scoring(self.benchmark, score)
        self._method = _scores.METHODS[self.scoring.method] if self.scoring else None
        expected = competition(self.benchmark, self.variants)
        self.gaps = list(self._gaps(expected))
        self.ranked = self._shared() if self.gaps or self._is_any_budget else expected
        self._score = self._scored(expected)
        self.scores, points = self._score.columns, self._score.points
        self.points = {} if points is None else dict(zip(expected, points.tolist(), strict=True))
        self._rank()
        if ours is not None and ours not in self.algorithms:
            raise unknown("algorithm for ours", ours, self.algorithms)
        self.baseline = ours or self._baseline(baseline)
        self._listed = self.algorithms if keep_order else self.order
        self.columns = sorted(self._listed, key=lambda name: name != ours)
        self.tests = {name: self._test(name) for name in self.algorithms if name != self.baseline}

    def leaders(self, case: Case, statistic: str) -> set[str]:
        """The algorithms that no other beats in a statistic on a problem."""
        if (case, statistic) not in self._leaders:
            row = list(self.by_case[case].values())
            values = compared(row, statistic).tolist()
            self._leaders[case, statistic] = {
                series.algorithm
                for series, value in zip(row, values, strict=True)
                if (
                    0 < series.mean_violation < math.inf
                    or not math.isnan(series.statistics[statistic])
                )
                and not any(rival < value for rival in values)
            }
        return self._leaders[case, statistic]

    @property
    def _is_any_budget(self) -> bool:
        return self.benchmark.rules.any_budget

    def _rank(self) -> None:
        """Set the ranks, and the order: by the score if there is one, and else by mean rank."""
        ranks = np.array(
            [scipy.stats.rankdata(compared(row, "mean")) for row in self._field(self.ranked)]
        )
        self.ranks = dict(zip(self.ranked, ranks.tolist(), strict=True))
        self.mean_ranks: dict[str, float] = {}
        if self.ranked:
            self.mean_ranks = dict(zip(self.algorithms, ranks.mean(axis=0).tolist(), strict=True))
        self.friedman = friedman(ranks) if self.ranked and len(self.algorithms) > 1 else None
        badness = list(self.mean_ranks.values()) or [0.0] * len(self.algorithms)
        if self._method and self.scores:
            totals = self.scores["total"]
            badness = list(totals if self._method.lower_is_better else -totals)
        places = scipy.stats.rankdata(badness, "min").astype(int).tolist()
        self.places = dict(zip(self.algorithms, places, strict=True))
        self.order = sorted(self.algorithms, key=self.places.__getitem__)

    def _lacks(self, series: Series) -> str | None:
        """What the score needs that a series does not give."""
        return self._method.lacks(self.scoring, series) if self._method and self.scoring else None

    def _field(self, cases: Sequence[Case]) -> _scores.Field:
        return [[self.by_case[case][name] for name in self.algorithms] for case in cases]

    def _scored(self, expected: Sequence[Case]) -> _scores.Score:
        if not (self.scoring and self._method and self.algorithms):
            return _scores.Score({})
        if self._method.takes_missing:
            held = [case for case in expected if case in self.by_case]
            rows: Any = [[self.by_case[c].get(name) for name in self.algorithms] for c in held]
            is_sound = held and not any(self._gaps(held, of_own_problems=True))
            return self._method.score(self.scoring, rows) if is_sound else _scores.Score({})
        possible = not self.gaps
        if self._method.is_absolute:
            present = (self.by_case.get(c, {}).get(n) for c in expected for n in self.algorithms)
            possible = all(series and not self._lacks(series) for series in present)
        if not possible:
            return _scores.Score({})
        return self._method.score(self.scoring, self._field(expected))

    @property
    def groups(self) -> dict[tuple[int, str], list[Case]]:
        """The problems by variant and by dimension, which is 0 where each has its own."""
        grouped = itertools.groupby(self.by_case, lambda case: (case.table_dim, case.variant))
        return {key: list(cases) for key, cases in grouped}

    def present(self, case: Case) -> list[Series]:
        """The series on a problem, in the order of the ranking unless another was given."""
        return [self.by_case[case][name] for name in self._listed if name in self.by_case[case]]

    def all_have(self, case: Case) -> bool:
        """Whether every algorithm has results on a problem."""
        return len(self.by_case[case]) == len(self.algorithms)

    def sign(self, name: str, case: Case) -> str:
        """A test's mark. It speaks of ours if there is one, and else of the algorithm named."""
        test = self.tests.get(name, {}).get(case)
        if test is None:
            return ""
        return {BETTER: WORSE, WORSE: BETTER}.get(test.mark, test.mark) if self.ours else test.mark

    def tally(self, name: str, cases: Sequence[Case]) -> tuple[int, ...]:
        """How many of an algorithm's signs are +, =, - and ?; empty if it has none."""
        signs = [self.sign(name, case) for case in cases]
        return tuple(map(signs.count, (BETTER, TIE, WORSE, UNTESTABLE))) if any(signs) else ()

    @property
    def has_too_few_runs(self) -> bool:
        """Whether some rank-sum test could not have found a difference."""
        return any(t.mark == UNTESTABLE for tests in self.tests.values() for t in tests.values())

    @property
    def can_separate_ranks(self) -> bool:
        """Whether there are enough problems for Nemenyi's test to tell any two algorithms apart."""
        widest = len(self.algorithms) - 1
        return self.friedman is not None and self.friedman.critical_difference < widest

    @property
    def cautions(self) -> list[str]:
        """What limits the tests."""
        if not self.has_too_few_runs:
            return []
        problems = max(map(len, self.tests.values()))
        needed = runs_needed(problems if self.corrected else 1)
        tests = f"corrected tests on {counted(problems, 'problem')}" if self.corrected else "tests"
        return [
            f"some rank-sum tests have too few runs to find any difference, and are marked "
            f"{UNTESTABLE}. The {tests} need at least {needed} runs of each algorithm"
        ]

    def comparable(self, case: Case) -> bool:
        """Whether all results on a problem have one budget."""
        return len({series.effort for series in self.by_case[case].values()}) == 1

    def _gaps(self, expected: list[Case], *, of_own_problems: bool = False) -> Iterator[str]:
        wanted = set(expected)
        own = defaultdict(list)
        for series in self.series:
            own[series.algorithm].append(series)
        owners = defaultdict(list)
        for name in self.results.algorithms:
            held = [series.case for series in own[name] if series.case in wanted]
            texts = shortfalls(own[name], held if of_own_problems else expected)
            needs = {self._lacks(series) for series in own[name] if series.case in wanted}
            for text in (*texts, *(f"does not give {need}" for need in needs if need)):
                owners[text].append(name)
        for text, names in owners.items():
            everyone = len(names) == len(self.results.algorithms) > 1
            yield f"{'Each algorithm' if everyone else ', '.join(names)}: {text}"
        yield from self._mixed_budgets(wanted)

    def _mixed_budgets(self, wanted: set[Case]) -> Iterator[str]:
        mixed = [case for case in self.by_case if case in wanted and not self.comparable(case)]
        is_unknown = any(s.budget_is == UNSTATED for c in mixed for s in self.by_case[c].values())
        if mixed and (is_unknown or not self.benchmark.rules.any_budget):
            how = "may differ" if is_unknown else "differ"
            yield f"The budgets {how} on {list_cases(mixed)}, so these problems are not ranked"

    def _shared(self) -> list[Case]:
        shared = [
            case
            for case, present in self.by_case.items()
            if self.all_have(case)
            and self.comparable(case)
            and all(series.can_be_ranked for series in present.values())
            and self.benchmark.takes_part(case.number, case.dim)
        ]
        return [case for case in shared if case.variant in self.variants] or shared

    def _baseline(self, name: str | None) -> str | None:
        """The one named, or else the best that has runs to test."""
        with_runs = {series.algorithm for series in self.series if series.runs}
        if name is not None and name not in self.results.algorithms:
            raise unknown("baseline", name, self.results.algorithms)
        if name is not None and name not in with_runs:
            raise ValueError(f"the baseline {name!r} has no runs to test against")
        return name or next((each for each in self.order if each in with_runs), None)

    def _test(self, name: str) -> dict[Case, RankSum]:
        rows = {case: self.by_case[case] for case in self.ranked}
        usable = {
            case: compared_finals(row[name], row[self.baseline])
            for case, row in rows.items()
            if self.baseline and row[name].runs and row[self.baseline].runs
        }
        return dict(zip(usable, rank_sums(list(usable.values()), self.corrected), strict=True))

    @property
    def failures(self) -> list[str]:
        """The failed runs, by algorithm and cause."""
        cases = defaultdict(list)
        for label, run in failed_runs(self.results):
            cases[label, run.cause].append(run.case)
        for series in all_series(self.results):
            for run in series.stored:
                if run.is_void:
                    cases[series.algorithm, _EMPTY].append(run.case)
        return [
            f"{label}: {counted(len(failed), 'run')} failed on {list_cases(failed)}: {cause}"
            for (label, cause), failed in cases.items()
        ]

    @property
    def quits(self) -> list[str]:
        """For each algorithm with runs that ended before the budget and the target, how soon."""
        found = []
        for name in self.order:
            runs = [run for s in self.series if s.algorithm == name for run in s.stored]
            if shares := [r.evaluations / r.budget for r in runs if r.quit_early]:
                low, median, high = (_percent(s) for s in np.quantile(shares, (0, 0.5, 1)))
                when = low if low == high else f"a median {median} (from {low} to {high})"
                found.append(
                    f"{name}: {len(shares)} of {counted(len(runs), 'run')} quit early, "
                    f"at {when} of the budget"
                )
        return found

    @property
    def score_decimals(self) -> int:
        """How many decimals the year's score is written with."""
        return self._method.decimals if self._method else 0

    @property
    def quantity(self) -> str:
        """What tables and axes give: "value" or "error"."""
        return "value" if self.values else "error"

    @property
    def has_constraints(self) -> bool:
        """Whether any of the runs can be infeasible."""
        return any(series.may_be_infeasible for series in self.series)

    @property
    def plain_basis(self) -> str:
        """What a ranking without a score rests on."""
        basis = (
            f"By the mean rank of the mean {self.quantity} on the "
            f"{counted(len(self.ranked), 'problem')} that all algorithms share."
        )
        if self.has_constraints:
            basis += " On each, more feasible runs rank first, and then a smaller violation."
        elif any(series.found_share < 1 for series in self.series):
            basis += " On each, a larger share of runs with a finite value ranks before any mean."
        return basis

    def _verdict_despite_gaps(self, scoring: Scoring) -> tuple[str, str]:
        """Where the year's rule says what a missing problem counts as."""
        held = [case for case in self.by_case if case.official]
        is_whole = len(held) == len(self.benchmark.entered)
        basis = (
            f"On all {len(held)} problems"
            if is_whole
            else f"The year's formula on only {counted(len(held), 'problem')}"
        )
        basis += ", among these algorithms only. Lower is better."
        if not all(map(self.all_have, held)):
            basis += (
                " An algorithm counts as the worst on each problem that it lacks. Mean ranks are "
                f"over the {counted(len(self.ranked), 'problem')} that all share."
            )
        return "Official score" if is_whole else "Unofficial score", f"{basis} {scoring.remark}"

    @property
    def verdict(self) -> tuple[str, str]:
        """A heading for the ranking, and what it rests on."""
        n, scoring = len(self.ranked), self.scoring
        if self._method and self._method.is_absolute and self.scores:
            basis = (
                "The mean correct digits of the best half of the runs, added over all "
                f"{len(self.points)} problems: 100 at most. Any budget is allowed, so read it "
                f"beside the score. Mean ranks are over the {counted(n, 'problem')} on which all "
                "have final errors at one budget."
            )
            return "Unofficial score" if self.gaps else "Official score", basis
        if scoring and self.gaps and self.scores:
            return self._verdict_despite_gaps(scoring)
        if not self.ranked:
            return (
                "No ranking",
                "No problem of the suite has results of all algorithms at one budget.",
            )
        if not self.benchmark.rules.is_competition:
            return "Ranking", self.plain_basis
        if self.gaps:
            return (
                "Unofficial ranking",
                f"The comparison is incomplete or unofficial, so it has no score. It is ranked by "
                f"the mean rank of the mean {self.quantity} on the {counted(n, 'problem')} "
                "that all algorithms share.",
            )
        if scoring is None or self._method is None:
            return "Ranking", f"By mean rank on all {n} problems. This year defines no score."
        better = "Lower" if self._method.lower_is_better else "Higher"
        basis = f"On all {n} problems, among these algorithms only. {better} is better."
        basis = " ".join(filter(None, (basis, scoring.caveat, scoring.remark, self._score.remark)))
        if not self.official_variants:
            names = ", ".join(sorted(filter(None, self.variants)))
            return (
                "Score on other variants",
                f"The year's formula on the variants {names}, which are not the official set. "
                f"{basis}",
            )
        return "Score by an unconfirmed rule" if scoring.caveat else "Official score", basis
