"""Run a program of Octave or MATLAB: one that takes a run, or one of this field's usual form."""

import contextlib
import hashlib
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from cecbench import Function, Recorder
from cecbench.adapting import (
    Array,
    Pace,
    Pilot,
    disqualify,
    finite_box,
    is_costly,
    seed_of,
    until_done,
    warn_of_run,
)
from cecbench_octave._files import as_run
from cecbench_octave._interpreter import Dialect, ProgramError, borrowed
from cecbench_octave._sharing import placed

POPULATION = 30
_BOUNDS = "lower", "upper", "init_lower", "init_upper"
#: The iterations of the first pilot, and the evaluations of one after which no longer one follows.
_FIRST_PILOT, _LONG_PILOT = 10, 10_000
#: A program that is started again for a smaller share of the budget is not worth a remark.
_SMALL_REST = 0.05
#: The form of the bounds and the pace, by all that they depend on.
_FITTED: dict[tuple[object, ...], tuple[str, Pace]] = {}


class Files(dict[str, bytes]):
    """A program's files. The resume check names each attribute that has changed."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Files, (), dict(self)

    def __setstate__(self, files: dict[str, bytes]) -> None:
        self.update(files)


def _in_box_of(f: Function, bounds: str) -> tuple[Any, Any, Callable[[Array], Array] | None]:
    """The bounds to give, and what turns the program's points into the function's, if need be."""
    lower, upper = finite_box(f)
    if bounds == "rows":
        return lower, upper, None
    if np.ptp(lower) == np.ptp(upper) == 0:
        return lower[0], upper[0], None

    def stretched(u: Array) -> Array:
        x = lower + u * (upper - lower)
        return np.where(u <= 1, np.minimum(x, upper), x)

    return 0.0, 1.0, stretched


@dataclass(frozen=True)
class MatlabFunction:
    """A function and its files, as they were when the campaign began.

    Attributes:
        interpreter: "octave" or "matlab".
        takes_run: Whether it has one argument, and not the usual six.
        words: The notable names in its code.
    """

    interpreter: str
    name: str
    takes_run: bool
    files: Files
    words: frozenset[str]

    @contextlib.contextmanager
    def _folder(self) -> Iterator[Path]:
        """A new copy of the files, so that nothing passes from run to run."""
        copies, seeding = as_run(self.files, set(self.words))
        for name in seeding:
            warn_of_run(f"The run's seed stands in for the one that {name} sets itself.")
        with tempfile.TemporaryDirectory(prefix="cecbench-") as made:
            folder = Path(made).resolve()
            for name, content in copies.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
            yield folder
            if any(
                p.is_file() and p.relative_to(folder).as_posix() not in copies
                for p in folder.rglob("*")
            ):
                warn_of_run(
                    f"{self.name} wrote files in its temporary folder, which are not kept. To keep "
                    "one, give its full path."
                )

    def _call(self, run: Recorder, evaluate: Callable[[Array], Any], /, **job: Any) -> None:
        names = [path.stem for path in map(PurePosixPath, self.files) if path.suffix == ".m"]
        job |= {"name": self.name, "functions": names, "uses_appdata": "setappdata" in self.words}
        dialect = Dialect(self.interpreter, speaks=self.takes_run)
        # A user's objective may start threads or programs, which must not be held to one core.
        is_free = is_costly(run.function)
        with (
            self._folder() as folder,
            borrowed(dialect) as interpreter,
            contextlib.nullcontext() if is_free else placed(interpreter, run),
        ):
            interpreter.do(job | {"folder": str(folder)}, run, evaluate)

    def _call_usual(self, run: Recorder, objective: Any, bounds: str, **job: int) -> None:
        lower, upper, point = _in_box_of(run.function, bounds)
        evaluate = objective if point is None else lambda u: objective(point(u))
        self._call(run, evaluate, run={"dim": run.dim, "lower": lower, "upper": upper}, **job)

    def _pace(self, run: Recorder, bounds: str, population: int) -> Pace:
        """From ever longer pilots, until three agree on a steady cost or one is long enough."""
        marks, iterations = list[tuple[int, int]](), _FIRST_PILOT
        while True:
            pilot = Pilot(run.function, limit := 1000 * iterations * population)
            self._call_usual(
                run, pilot, bounds, seed=1, population=population, iterations=iterations
            )
            marks.append((iterations, pilot.evaluations))
            if pilot.evaluations > limit or iterations > 4 * _LONG_PILOT:  # it ignores them
                return Pace(0, population)
            if len(marks) > 2:
                pace, before = Pace.through(*marks[-2:]), Pace.through(*marks[-3:-1])
                is_steady = pace == before and pace.cost > 1
                if is_steady or pilot.evaluations >= min(run.budget, _LONG_PILOT):
                    return pace
            iterations *= 2

    def _fitted(self, run: Recorder, bounds: str | None, population: int) -> tuple[str, Pace]:
        """The form of the bounds that the program takes, and what its iterations cost."""
        digest = hashlib.sha256(repr((self.interpreter, self.name, self.files)).encode()).digest()
        box = np.array(finite_box(run.function)).tobytes()
        if (key := (digest, box, min(run.budget, _LONG_PILOT), bounds, population)) not in _FITTED:
            errors = []
            for form in [bounds] if bounds else ["rows", "scalars"]:
                try:
                    _FITTED[key] = form, self._pace(run, form, population)
                    break
                except ProgramError as error:
                    errors.append(f"{error}" if bounds else f"with the bounds as {form}: {error}")
            else:
                causes = dict.fromkeys(e if bounds else e.partition(": ")[2] for e in errors)
                raise ProgramError(next(iter(causes)) if len(causes) == 1 else ". ".join(errors))
        return _FITTED[key]

    def _run_usual(
        self, run: Recorder, seed: int, population: int = POPULATION, bounds: str | None = None
    ) -> None:
        """Where the run's iterations cost less than the pilots', it starts again for the rest."""
        bounds, pace = self._fitted(run, bounds, population)
        if not run.function.bounded:
            disqualify(run, f"{self.name} takes one box, so it cannot start in the initial range.")
        seeds = np.random.default_rng(seed)
        while not run.done:
            before, iterations = run.evaluations, pace.iterations(run.remaining - pace.first)
            if before and run.remaining > _SMALL_REST * run.budget:
                warn_of_run(f"{self.name} returned well before the budget, and was started again.")
            job = {"seed": seed, "population": population, "iterations": iterations}
            self._call_usual(run, run, bounds, **job)
            if run.evaluations == before:
                return
            seed = int(seeds.integers(1, 2**31))

    def __call__(self, run: Recorder, rng: np.random.Generator, /, **options: Any) -> None:
        """Do a run."""
        with until_done(run):
            if self.takes_run:
                given = {name: getattr(run, name) for name in ("dim", "budget", *_BOUNDS)}
                self._call(run, run, seed=seed_of(rng), run=given | {"options": options})
            else:
                self._run_usual(run, seed_of(rng), **options)
