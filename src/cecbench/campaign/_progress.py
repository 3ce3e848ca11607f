"""Show a campaign's progress on standard error: a bar in a terminal, plain lines elsewhere."""

import contextlib
import datetime
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping

from cecbench.campaign._forecast import Forecast
from cecbench.campaign._plan import Task
from cecbench.common import counted, in_notebook
from cecbench.store import Failed, Finished
from cecbench.suites import Case

_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_REDRAWS = 10, 0.2
_FAILURES_SHOWN = 10


class Progress:
    """The runs that are done, the time that is left, and the first failures and warnings."""

    def __init__(self, shown: bool, *, live: bool = True) -> None:
        """Unless it is live, it never redraws a line, which would disturb a debugger."""
        from rich import progress as bars  # here, since every worker imports this module
        from rich.console import Console

        # A notebook shows rich's bar only with ipywidgets, but any redraws a line after a return.
        self._in_cell, self._open_line = shown and live and in_notebook(), ""
        self._console = Console(
            stderr=True,
            quiet=not shown,
            markup=False,
            highlight=False,
            emoji=False,
            force_jupyter=False,
        )
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=self._console,
            disable=not (shown and live and self._console.is_terminal and not self._in_cell),
            transient=True,
        )
        self._counts: Counter[str] = Counter()
        #: The labels and problems whose first negative error has been told.
        self._below: set[tuple[str, Case]] = set()

    def _say(self, text: str) -> None:
        if self._open_line:
            self._open_line = ""
            print(file=sys.stderr)
        self._console.print(text, soft_wrap=True)

    def warn(self, text: str) -> None:
        """Say something that the user must see even with progress off."""
        if self._console.quiet:
            warnings.warn(text, stacklevel=4)
        self._say(f"Warning: {text}")

    @contextlib.contextmanager
    def running(self, runs: int, stored: int, work: Mapping[str, int]) -> Iterator[None]:
        """Show progress towards `runs` runs, whose budgets add up to `work` for each label."""
        self._say(f"{counted(runs, 'run')} to do, {stored:,} already stored")
        self._runs, self._work = runs, sum(work.values())
        self._forecast, self._last_line = Forecast(work), time.monotonic()
        self._task = self._bar.add_task("starting", total=self._work)
        with contextlib.nullcontext() if self._bar.disable else self._bar:
            yield

    def advance(self, task: Task, outcome: Finished | Failed) -> None:
        """Note a run that has been stored."""
        counts, now = self._counts, time.monotonic()
        counts.update(runs=1, work=task.budget, failed=isinstance(outcome, Failed))
        where = f"{task.optimizer.label} on {task.case}, run {task.run}"
        if isinstance(outcome, Failed):
            if counts["failed"] <= _FAILURES_SHOWN:
                self._say(f"Failed: {where}: {outcome.cause}")
            if counts["failed"] == 1 and outcome.details.startswith("Traceback"):
                self._say(outcome.details.rstrip())
        elif outcome.record.negative_error and (task.optimizer.label, task.case) not in self._below:
            self._below.add((task.optimizer.label, task.case))
            self.warn(f"{where} has the negative error {outcome.record.best_error:g}")
        if isinstance(outcome, Finished):
            for note in outcome.note.splitlines():
                counts[task.optimizer.label + note] += 1
                if counts[task.optimizer.label + note] == 1 and counts["notes"] < _FAILURES_SHOWN:
                    counts["notes"] += 1
                    self.warn(f"{where}: {note}")
        if forecast := self._forecast.add(task, outcome):
            self._say(forecast)
        left = datetime.timedelta(seconds=round(self._forecast.seconds_left()))
        failed = f", {counts['failed']:,} failed" if counts["failed"] else ""
        text = f"{counts['runs']:,}/{self._runs:,} runs{failed}, {left} left"
        self._bar.update(self._task, completed=counts["work"], description=text)
        pause = _SECONDS_BETWEEN_REDRAWS if self._in_cell else _SECONDS_BETWEEN_LINES
        last = counts["runs"] == self._runs
        if self._bar.disable and (now - self._last_line >= pause or last):
            self._last_line = now
            if self._in_cell:
                bar = "#" * (20 * counts["work"] // self._work)
                line = f"[{bar:<20}] {text}".ljust(len(self._open_line))
                print(f"\r{line}", end="\n" if last else "", file=sys.stderr, flush=True)
                self._open_line = "" if last else line
            else:
                self._say(text)
