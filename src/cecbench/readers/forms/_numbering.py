"""How files number the functions, in the years whose reports close the gap of CEC 2017's F2."""

import functools
from collections.abc import Callable, Collection, Sequence

import numpy as np

from cecbench.common import spans
from cecbench.function import get
from cecbench.readers._evidence import Evidence
from cecbench.results import Series
from cecbench.suites import Case, SuiteSpec

PROGRAM, REPORT = "program", "report"
_OPTION = f"--numbering {PROGRAM} or --numbering {REPORT}"


def renumbering(
    numbers: Collection[int],
    benchmark: SuiteSpec,
    hint: str | None,
    where: str,
    warn: Callable[[str], None],
) -> dict[int, int]:
    """The program's number for each of one set's."""
    by_place, same = dict(enumerate(benchmark.entered, 1)), {number: number for number in numbers}
    if benchmark.entered == list(by_place):
        return same
    beyond = sorted(same.keys() - by_place.keys())
    is_whole = same.keys() == by_place.keys() and benchmark.rules.renumbers
    is_alike = all(by_place.get(n) == n for n in numbers)
    shown = PROGRAM if beyond or is_alike else REPORT if is_whole else None
    if hint == REPORT and beyond:
        raise ValueError(
            f"{where}: it has F{beyond[0]}, but the report counts {spans(by_place)}, so "
            f"--numbering {REPORT} cannot hold for it"
        )

    def overruled(_clue: str) -> None:
        if not is_alike:
            warn(f"{where}: F{spans(numbers)} look like the report's, but --numbering was followed")

    if (found := Evidence(hint, names=shown).answer(overruled)) is None:
        if same.keys() <= set(benchmark.entered):
            raise ValueError(
                f"{where}: cannot tell whether F{spans(numbers)} are the program's numbers, "
                f"{spans(benchmark.entered)}, or the report's, {spans(by_place)}. Give the rest of "
                f"the set, or {_OPTION}"
            )
        warn(
            f"{where}: F{spans(numbers)} were read by the report's numbers, since the program's "
            f"F2 is withdrawn; {_OPTION} settles it"
        )
    return same if found == PROGRAM else {number: by_place[number] for number in numbers}


@functools.cache
def _poor_error(case: Case) -> float:
    """The error that nine in ten uniform points beat."""
    f = get(case.suite, case.number, case.dim)
    points = np.random.default_rng(0).uniform(f.lower, f.upper, (1000, f.dim))
    return float(np.quantile(f(points), 0.9)) - f.f_opt


def check_numbering(files: Sequence[Series], is_said: bool, warn: Callable[[str], None]) -> None:
    """Warn where one algorithm's results may be of other functions than they were read as."""
    name, benchmark = files[0].algorithm, files[0].case.benchmark
    if benchmark.rules.renumbers:
        curves = [s for s in files if len(s.errors) > 1 and s.case.official]
        if odd := [s.case.number for s in curves if np.median(s.errors[0]) > _poor_error(s.case)]:
            warn(
                f"{name} begins worse than random points on F{spans(odd)}, so its files may be of "
                "other functions than their numbers say"
            )
    elif (
        benchmark.rules.is_competition
        and not is_said
        and (
            {s.case.number for s in files}
            == set(range(1, len(benchmark.entered) + 1))
            != {*benchmark.entered}
        )
    ):
        warn(
            f"{name} has F1-{len(benchmark.entered)}. They were read by the numbers of the "
            f"organisers' program, {spans(benchmark.entered)}; if they follow the report's, give "
            f"--numbering {REPORT}"
        )
