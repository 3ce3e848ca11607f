"""Run a mealpy optimizer so that its last epoch and the budget end together.

Its schedules follow `epoch / self.epoch`. An epoch may cost one evaluation or twenty populations,
and the cost may drift. So a pilot on a made-up objective gives a first number of epochs, and the
run corrects it as it goes. Where the cost is steady, the number never changes.

Some optimizers build their schedule at the start, such as a table with a row for each epoch. These
keep their first number of epochs, and are told the epoch that matches the share of the budget
spent.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
from mealpy import PSS, FloatVar, Problem
from scipy.stats import qmc

from cecbench import Function, Recorder, RunFinished
from cecbench.adapting import (
    Array,
    EvenBox,
    EvenValues,
    Pace,
    Pilot,
    reseeded,
    seed_of,
    seeded_globals,
    starts,
    until_done,
)

_PILOT_EPOCHS = 2
#: Enough epochs for every optimizer's set-up, of which one divides them by 25.
_FEW_EPOCHS = 100
#: Epochs in a row without an evaluation, after which an optimizer has given up.
_IDLE_EPOCHS = 1000
#: The weight of the latest epoch in the estimate of their cost.
_LATEST = 0.1


def _problem(f: Function, objective: Callable[[Array], float]) -> Any:
    """Some optimizers take steps of a fixed size, which an extreme box would make useless."""
    box = EvenBox(f, if_extreme=True)
    value = objective if box.is_own else lambda u: objective(box.point(u))
    return Problem(FloatVar(box.lower, box.upper), "min", obj_func=value, log_to=None)


def _set_epochs(model: Any, epochs: int) -> None:
    model.epoch = epochs
    if "epoch" in model.parameters:
        model.parameters["epoch"] = epochs


def _copy(pattern: Any, seed: int) -> Any:
    """A copy that follows the seed. PSS would draw its Latin hypercube from the clock."""
    model = reseeded(pattern, seed)
    is_pss = getattr(type(model), "create_population", None) is PSS.OriginalPSS.create_population
    if is_pss and model.sampling_method != "MC":
        model.create_population = lambda size: qmc.LatinHypercube(
            model.problem.n_dims, seed=model.generator
        ).random(size)
    return model


def _pilot(pattern: Any, f: Function, budget: int) -> Pace:
    """What the first epochs cost."""
    model, marks, objective = _copy(pattern, 1), [], Pilot(f, budget)
    evolve = model.evolve

    def counted(epoch: int) -> None:
        marks.append(objective.evaluations)
        if epoch > _PILOT_EPOCHS:
            raise RunFinished
        evolve(epoch)

    model.evolve = counted
    _set_epochs(model, max(_PILOT_EPOCHS + 1, budget // model.pop_size))
    with seeded_globals(1), contextlib.suppress(RunFinished):
        model.solve(_problem(f, objective), seed=1)
    if len(marks) < 2:
        calls = objective.evaluations
        return Pace(calls, max(1.0, calls - marks[0] if marks else budget))
    return Pace.through((0, marks[0]), (len(marks) - 1, marks[-1]))


class _Over(Exception):
    pass


def _table_lengths(model: Any) -> list[tuple[int, ...]]:
    """The shapes of the arrays and lists that an optimizer holds."""
    held = (value for value in vars(model).values() if isinstance(value, np.ndarray | list | tuple))
    return [getattr(value, "shape", (len(value),)) for value in held]


def _has_table_of_epochs(pattern: Any, f: Function) -> bool:
    """Whether its set-up makes something whose size follows the number of epochs."""

    def stop(_epoch: int) -> None:
        raise _Over

    def lengths(epochs: int) -> list[tuple[int, ...]]:
        model = _copy(pattern, 1)
        model.evolve = stop
        _set_epochs(model, epochs)
        with seeded_globals(1), contextlib.suppress(_Over):
            model.solve(_problem(f, lambda x: float(x @ x) + 1.0), seed=1)
        return _table_lengths(model)

    return lengths(_FEW_EPOCHS) != lengths(2 * _FEW_EPOCHS)


def optimize(pattern: Any, run: Recorder, rng: np.random.Generator) -> None:
    """Do a run with a copy of the optimizer."""
    f, seed = run.function, seed_of(rng)
    pace = _pilot(pattern, f, run.budget)
    planned = max(2, pace.iterations(run.budget - pace.first))
    keeps_epochs = pace.first < run.budget and _has_table_of_epochs(pattern, f)
    values = EvenValues(run)
    model, problem, idle = _copy(pattern, seed), _problem(f, run if values.is_own else values), 0
    before_main_loop, evolve = model.before_main_loop, model.evolve
    _set_epochs(model, planned)
    if not f.bounded:
        problem.generate_solution = lambda encoded=True: starts(f, rng)

    def unlimited() -> None:
        vars(problem).pop("generate_solution", None)
        before_main_loop()
        model.epoch = 2**62  # `solve` reads this once, for its loop

    def fitted(epoch: int) -> None:
        nonlocal idle
        before = run.evaluations
        expected = max(2, epoch - 1 + pace.iterations(run.budget - before))
        if keeps_epochs:
            _set_epochs(model, planned)
            evolve(max(1, round(epoch * planned / expected)))
        else:
            _set_epochs(model, expected)
            evolve(epoch)
        spent = run.evaluations - before
        pace.learn(spent, max(_LATEST, 1 / (epoch + 1)))
        idle = 0 if spent else idle + 1
        if run.done or idle == _IDLE_EPOCHS:
            raise _Over

    model.before_main_loop, model.evolve = unlimited, fitted
    # Some draw from NumPy's global generator, whatever their seed.
    with seeded_globals(seed), until_done(run), contextlib.suppress(_Over):
        model.solve(problem, seed=seed)
