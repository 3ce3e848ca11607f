"""How long a campaign will take, from the runs that have ended."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from cecbench.campaign._plan import Task
from cecbench.store import Failed, Finished

#: For each problem and optimizer, a pattern for its tasks and the runs that it lacks.
Missing = list[tuple[Task, list[int]]]

#: A campaign that lasts so long tries each optimizer at once. That costs a new process for each.
_SECONDS_BEFORE_SCOUTING = 20
#: Less than this is not worth a line.
_SECONDS_TO_TELL = 60
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60))


def tasks_of(missing: Missing) -> Iterator[Task]:
    """The runs in order, but that a long campaign soon does one run of each optimizer."""
    scouting = time.monotonic() + _SECONDS_BEFORE_SCOUTING
    untried = {p.optimizer.label: replace(p, run=runs[0]) for p, runs in reversed(missing) if runs}
    early = set()
    for pattern, runs in missing:
        label = pattern.optimizer.label
        for run in runs:
            if (label, pattern.case, run) not in early:
                untried.pop(label, None)
                yield Task(pattern.optimizer, pattern.settings, pattern.case, run, pattern.problems)
            while untried and time.monotonic() > scouting:
                other, task = untried.popitem()
                early.add((other, task.case, task.run))
                yield task


def _in_words(seconds: float) -> str:
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), ("seconds", 1))
    return f"{seconds / length:,.0f} {unit}"


class Forecast:
    """It assumes that each optimizer keeps its time for an evaluation.

    Args:
        work: For each label, the sum of the budgets of its runs.
    """

    def __init__(self, work: Mapping[str, int]) -> None:
        self._work, self._start = work, time.monotonic()
        self._budgets, self._evaluations = Counter[str](), Counter[str]()
        self._seconds = dict.fromkeys(work, 0.0)
        self._told: dict[str, float] = {}

    def add(self, task: Task, outcome: Finished | Failed) -> str:
        """Note a run. If its optimizer will take long, or far longer than told, say how long."""
        label = task.optimizer.label
        self._budgets[label] += task.budget
        if isinstance(outcome, Failed):
            return ""
        self._seconds[label] += outcome.seconds
        self._evaluations[label] += outcome.record.evaluations
        rate = self._seconds[label] / self._evaluations[label]
        total = rate * self._work[label]
        if total < max(_SECONDS_TO_TELL, 3 * self._told.get(label, 0)):
            return ""
        self._told[label] = total
        return (
            f"{label} will take about {_in_words(total)} of one core, at {rate * 1e6:,.1f} "
            "microseconds an evaluation"
        )

    def seconds_left(self) -> float:
        """For the whole campaign. An optimizer that has not yet run counts as an average one."""
        spent, done = sum(self._seconds.values()), self._budgets
        usual = spent / done.total() or 1.0
        rates = {k: seconds / done[k] if seconds else usual for k, seconds in self._seconds.items()}
        behind = sum(rate * done[label] for label, rate in rates.items())
        ahead = sum(rate * self._work[label] for label, rate in rates.items()) - behind
        return (time.monotonic() - self._start) * ahead / behind
