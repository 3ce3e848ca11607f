"""Keep an executor full. Short runs travel and are stored in groups, sized by their time."""

import contextlib
import queue
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cecbench.campaign._execute import SECONDS_OF_A_GROUP
from cecbench.campaign._executors import Executor
from cecbench.campaign._plan import Task
from cecbench.store import Failed, Finished

#: Runs with their outcomes.
Done = Sequence[tuple[Task, Finished | Failed]]

#: A group is planned to end well before a worker would break it off.
_PLANNED_SECONDS = SECONDS_OF_A_GROUP / 3
#: What a run takes beside its optimizer's own time.
_OVERHEAD_SECONDS = 3e-4
#: A user's suite is described in each group. Past so many functions, a group spans several.
_LARGE_SUITE = 100


def _go_together(one: Task, other: Task) -> bool:
    """A family has a process of its own, and the next problem may take far longer than this."""
    is_large = len(one.case.benchmark.specs) > _LARGE_SUITE
    return one.optimizer.family == other.optimizer.family and (is_large or one.case == other.case)


class _Backlog:
    """The runs that are not yet sent."""

    def __init__(self, tasks: Iterator[Task], largest_group: int) -> None:
        self._tasks, self._largest = tasks, largest_group
        self._next: deque[Task] = deque()
        #: Runs of a group that hung or died.
        self._suspects: deque[Task] = deque()
        #: By label, the seconds of its latest run for each evaluation of the budget.
        self._rates: dict[str, float] = {}

    def _peek(self) -> Task | None:
        if not self._next and (task := next(self._tasks, None)):
            self._next.append(task)
        return self._next[0] if self._next else None

    def _seconds(self, task: Task) -> float:
        rate = self._rates.get(task.optimizer.label, _PLANNED_SECONDS)
        return _OVERHEAD_SECONDS + rate * task.budget

    def take(self) -> list[Task]:
        """The next group, which is empty if no run waits."""
        if self._suspects:
            return [self._suspects.popleft()]
        group: list[Task] = []
        seconds = 0.0
        while len(group) < self._largest and (task := self._peek()):
            seconds += self._seconds(task)
            if group and (seconds > _PLANNED_SECONDS or not _go_together(group[0], task)):
                break
            group.append(self._next.popleft())
        return group

    def settle(self, group: Sequence[Task], outcomes: Sequence[Finished | Failed]) -> Done:
        """Take back those runs of a group that have no outcome, and give the others."""
        done = list(zip(group, outcomes, strict=False))
        if outcomes:
            self._next.extendleft(reversed(group[len(outcomes) :]))
        else:
            self._suspects.extend(group)
        for task, outcome in done:
            if isinstance(outcome, Finished):
                self._rates[task.optimizer.label] = outcome.seconds / task.budget
            else:
                self._rates.pop(task.optimizer.label, None)
        return done


def drive(
    executor: Executor,
    tasks: Iterator[Task],
    keep: Callable[[Done], None],
    hurry: Callable[[], None] = lambda: None,
) -> None:
    """Do all runs. On Ctrl-C, call `hurry` and keep what has finished."""
    backlog = _Backlog(tasks, executor.largest_group)
    pending: dict[Any, list[Task]] = {}
    ready: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        while True:
            while len(pending) < executor.capacity and (group := backlog.take()):
                future = executor.submit(group)
                pending[future] = group
                future.add_done_callback(ready.put)
            if not pending:
                return
            with contextlib.suppress(queue.Empty):
                future = ready.get(timeout=1)  # without a time-out, Windows would not see Ctrl-C
                keep(backlog.settle(pending[future], executor.outcomes(future)))
                del pending[future]
    except KeyboardInterrupt:
        hurry()
        with contextlib.suppress(OSError):  # the store may be what it was waiting for
            for future, group in pending.items():
                done = backlog.settle(group, executor.outcomes(future)) if future.done() else ()
                keep([(task, outcome) for task, outcome in done if isinstance(outcome, Finished)])
        raise
    finally:
        for future in pending:
            with contextlib.suppress(Exception):  # the cluster may be gone
                future.cancel()
