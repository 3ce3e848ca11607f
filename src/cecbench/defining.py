"""`define` and `define_suite`: a user's own problems, as functions and suites like any other."""

import functools
import math
import numbers
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import (
    MAX_FUNCTIONS,
    MAX_RUNS,
    MAX_VARIABLES,
    Array,
    check_label,
    checked_budget,
    flag,
    whole,
)
from cecbench.function import Function, Suite, get, is_defined, routine_of, suite
from cecbench.runtime import Routine, Traits
from cecbench.suites import UNNAMED, Description, Row, SuiteName, described, is_reserved

__all__ = ["define", "define_suite"]

_USUAL_RUNS = 30


def _checked_name(name: object, kind: str) -> str:
    if not isinstance(name, str):
        raise ValueError(f"the name of a {kind} must be text, not {name!r}")
    check_label(name, f"the name of a {kind}")
    if is_reserved(name):
        raise ValueError(
            f"{name!r} names one of cecbench's own suites; give the {kind} another name"
        )
    return str(name)


def _name_of(objective: Any) -> str:
    inner = getattr(objective, "func", objective)  # of a partial
    name = str(getattr(inner, "__name__", None) or type(inner).__name__)
    return name if name.isidentifier() and not is_reserved(name) else UNNAMED


def _reals(what: str, given: ArrayLike) -> Array:
    """A number, or a flat list of them, all finite."""
    try:
        values = np.asarray(given)
    except (TypeError, ValueError):
        values = np.array(None)
    if values.dtype.kind not in "fiu" or values.ndim > 1:
        raise ValueError(
            f"{what} must be a number or a flat list of numbers, not {reprlib.repr(given)}"
        )
    for i in np.flatnonzero(~np.isfinite(values))[:1]:
        raise ValueError(f"{what} must be finite, but entry {i} is {values.flat[i]}")
    return values.astype(float)


def _box(lower: ArrayLike, upper: ArrayLike, dim: int | None) -> tuple[Array, Array]:
    bounds = {"lower": _reals("the lower bound", lower), "upper": _reals("the upper bound", upper)}
    lengths = {name: len(each) for name, each in bounds.items() if each.ndim}
    if dim is not None:
        lengths["dim"] = whole("dim", dim)
    if not lengths:
        raise ValueError("both bounds are single numbers, so give dim, the number of variables")
    if len(set(lengths.values())) > 1:
        said = ", ".join(f"{n} for {name}" for name, n in lengths.items())
        raise ValueError(f"the bounds and dim must agree in length, but it is {said}")
    size = whole("the number of variables", max(lengths.values()), 1, MAX_VARIABLES)
    low, high = (np.broadcast_to(each, size) for each in bounds.values())
    for i in np.flatnonzero(low >= high)[:1]:
        cure = "Are they crossed?" if low[i] > high[i] else "Set a fixed variable in the objective"
        raise ValueError(
            f"each lower bound must be below its upper bound, but entry {i} has lower {low[i]:g} "
            f"and upper {high[i]:g}. {cure}"
        )
    with np.errstate(over="ignore"):
        if not np.isfinite(high - low).all():
            raise ValueError("the bounds lie so far apart that their distance is not finite")
    return low, high


def _optimum(f_opt: object) -> float | None:
    if f_opt is None:
        return None
    if isinstance(f_opt, bool) or not isinstance(f_opt, numbers.Real) or not math.isfinite(f_opt):
        raise ValueError(f"f_opt must be a finite number, or None if it is unknown, not {f_opt!r}")
    return float(f_opt)


def _minimiser(x_opt: ArrayLike | None, lower: Array, upper: Array) -> tuple[float, ...] | None:
    if x_opt is None:
        return None
    point = _reals("x_opt", x_opt)
    if point.ndim and point.shape != lower.shape:
        raise ValueError(f"x_opt has {len(point)} entries, but there are {len(lower)} variables")
    for i in np.flatnonzero((point < lower) | (point > upper))[:1]:
        raise ValueError(f"x_opt must lie within the bounds, but its entry {i} does not")
    return tuple(np.broadcast_to(point, lower.shape).tolist())


def _steps(steps: ArrayLike | None, dim: int) -> tuple[float, ...]:
    """One for each variable, or none if no variable has one."""
    given = _reals("steps", 0 if steps is None else steps)
    if given.ndim and len(given) != dim:
        raise ValueError(f"steps has {len(given)} entries, but there are {dim} variables")
    for i in np.flatnonzero(given < 0)[:1]:
        raise ValueError(f"steps must be positive or 0, but entry {i} is {given.flat[i]:g}")
    return tuple(np.broadcast_to(given, dim).tolist()) if given.any() else ()


def _code(**given: Any) -> dict[str, Any]:
    """The functions, with None for those that are left out."""
    for what, code in given.items():
        may_be_returned = what in ("constraints", "equalities")
        is_absent = code is None and what != "objective"
        if not (callable(code) or is_absent or (may_be_returned and isinstance(code, bool))):
            also = ", or True if the objective returns them" if may_be_returned else ""
            raise ValueError(
                f"{what} must be one function of a point{also}, not {reprlib.repr(code)}"
            )
    return {what: None if code is False else code for what, code in given.items()}


def define(
    objective: Callable[[Array], Any],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    dim: int | None = None,
    name: str | None = None,
    f_opt: float | None = None,
    x_opt: ArrayLike | None = None,
    constraints: Callable[[Array], Any] | bool | None = None,
    equalities: Callable[[Array], Any] | bool | None = None,
    steps: ArrayLike | None = None,
    maximize: bool = False,
    measures: Callable[[Array], Mapping[str, Any]] | None = None,
    vectorized: bool = False,
) -> Function:
    """Make a function of your own objective.

    The objective is not called here, and in a run only once for each counted evaluation. If it
    and the constraints are `@njit` functions, a compiled optimizer calls them directly.

    Example:
        >>> def area(x):
        ...     return x[0] * x[1]
        >>> f = cecbench.define(area, [1, 1], [9, 4], constraints=lambda x: [5 - x[0] - x[1]])
        >>> f([4, 2])
        8.0
        >>> f([1, 1]) > 1e15  # infeasible
        True

    Args:
        objective: Takes a point as an array, and gives its value, or NaN where it is undefined.
        lower: The lower bound of each variable, or one number for all.
        upper: The upper bounds, in the same way.
        dim: The number of variables, up to 10,000. It is needed if both bounds are numbers.
        name: Its name in tables and stores. By default it is the objective's.
        f_opt: The optimum value, if it is known. Without it, errors are the plain values.
        x_opt: A point that has that value, if one is known.
        constraints: Takes a point, and gives numbers that must each be at most 0. With True, the
            objective returns them after its value.
        equalities: The same for numbers that must each lie within 1e-4 of 0. They come last.
        steps: For each variable or for all, a step or 0. A variable with a step is rounded to the
            nearest multiple of it within the bounds, before any of these functions sees it.
        maximize: The largest value is the best. Optimizers get its negative.
        measures: Takes a run's best point, and gives further numbers by name. It is not counted.
        vectorized: The objective and the constraints take a batch of shape (n, dim), and give
            shapes (n,) and (n, m).

    Returns:
        The function. `cecbench.run` takes it as a suite of one, which is named after it.

    Raises:
        ValueError: The bounds are crossed, infinite or of unequal length, the name is that of a
            suite of cecbench's, or another argument cannot be used.
    """
    code = _code(
        objective=objective, constraints=constraints, equalities=equalities, measures=measures
    )
    name = _name_of(objective) if name is None else _checked_name(name, "function")
    low, high = _box(lower, upper, dim)
    bounds = tuple(low.tolist()), tuple(high.tolist())
    optimum = _optimum(f_opt), _minimiser(x_opt, low, high)
    each, maximize = _steps(steps, len(low)), flag("maximize", maximize)
    traits = Traits(flag("vectorized", vectorized), maximize, (each, *bounds) if each else ())
    routine = Routine(name, len(low), **code, traits=traits)
    row = Row(1, name, *bounds, *optimum, routine.constrained, each, maximize=maximize)
    return get(described(Description(name, (row,), None, _USUAL_RUNS), {row.key: routine}).name, 1)


def _as_defined(f: object) -> Function:
    """A member of a new suite. A benchmark function is taken as anyone's objective would be."""
    if not isinstance(f, Function):
        raise ValueError(f"a suite holds functions from cecbench.define, not {reprlib.repr(f)}")
    if is_defined(f):
        return f
    if f.noisy or not f.bounded:
        raise ValueError(f"{f!r} has noise or no bounds, which a defined suite cannot have")
    name = " ".join(filter(None, (f.suite, f"F{f.number}", f.variant)))
    settings: dict[str, Any] = {
        "name": name,
        "f_opt": f.f_opt,
        "steps": f.steps,
        "vectorized": True,
    }
    if f.constrained:
        settings |= {"constraints": True, "equalities": True}
    return define(
        functools.partial(_parts, f) if f.constrained else f, f.lower, f.upper, **settings
    )


def _parts(f: Function, points: Array) -> tuple[Array, ...]:
    return f.evaluate(points)[:3]


def _row_of(f: Function) -> Row:
    assert isinstance(f.suite, SuiteName)
    return f.suite.description.by_key[f.number, f.dim]


def define_suite(
    name: str, functions: Iterable[Function], *, budget: int | str, runs: int = _USUAL_RUNS
) -> Suite:
    """Make a suite of your own functions.

    Its checkpoints are those of CEC 2014, and its runs never stop at a target.

    Example:
        >>> bowls = [cecbench.define(lambda x: x @ x, -5, 5, dim=d, name="bowl") for d in (2, 10)]
        >>> cecbench.define_suite("mine", bowls, budget=1000).functions()
        [<mine F1 bowl, D=2>, <mine F1 bowl, D=10>]

    Args:
        name: Its name in tables and stores.
        functions: Up to 10,000 functions from `cecbench.define`. They are numbered from 1 in
            this order, and those of one name share a number.
        budget: The evaluations of each run, or so many for each variable, as in "1000D".
        runs: The runs on each function.

    Returns:
        The suite, for `cecbench.run` and `cecbench.get`.

    Raises:
        ValueError: The name is that of a suite of cecbench's, or two functions have the same
            name and dimension, or another argument cannot be used.
    """
    name = _checked_name(name, "suite")
    runs = whole("runs", runs, 1, MAX_RUNS)
    if not isinstance(functions, Iterable):
        raise ValueError(f"functions must be a list, not {functions!r}")
    members = list(islice(functions, MAX_FUNCTIONS + 1))
    if not 1 <= len(members) <= MAX_FUNCTIONS:
        raise ValueError(f"a suite takes at least one function, and at most {MAX_FUNCTIONS:,}")
    numbers_by_name: dict[str, int] = {}
    rows, routines = {}, {}
    for f in map(_as_defined, members):
        number = numbers_by_name.setdefault(f.name, len(numbers_by_name) + 1)
        if (number, f.dim) in rows:
            raise ValueError(
                f"two functions are named {f.name!r} at D = {f.dim}; give each a name of its own"
            )
        rows[number, f.dim], routines[number, f.dim] = (
            replace(_row_of(f), number=number),
            routine_of(f),
        )
    budget = checked_budget(budget, max(dim for _, dim in rows))
    description = Description(name, tuple(row for _, row in sorted(rows.items())), budget, runs)
    return suite(described(description, routines).name)
