"""Function: a map from points to values. `get` and `suite` find one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cecbench.common import Array, flag, spans, whole
from cecbench.record import Protocol
from cecbench.runtime import (
    DirectCall,
    Evaluation,
    Program,
    Routine,
    any_input,
    checked,
    doubles,
    joined,
    new_stream,
    open_port,
    parts_call,
    without_constraints,
)
from cecbench.suites import Structure, SuiteName, SuiteSpec, benchmark, described

__all__ = ["Function", "Suite", "get", "suite"]

#: A suite by its name or year, a suite itself, or a defined function as a suite of one.
AnySuite: TypeAlias = "str | int | Suite | Function"


def _frozen(values: ArrayLike, kind: type = float) -> NDArray[Any]:
    return np.frombuffer(np.asarray(values, kind).tobytes(), kind)


@lru_cache(maxsize=32)
def _assemble(
    found: SuiteSpec, number: int, dim: int, variant: str | None, noise: bool
) -> Program | Routine:
    """This never changes, so copies of a function and its later runs share one."""
    spec = found.spec(number, dim, variant)
    formula = spec.formula(found.site(spec, dim, noise=noise))
    return formula if isinstance(formula, Routine) else Program(formula, dim, spec.offset)


class Function:
    """One problem at one dimension. Make it with `cecbench.get` or `cecbench.define`.

    Call it with a point for a float, or with a batch of points for an array. It counts nothing:
    wrap it in a `Recorder` for that. It cannot be changed, and threads may share it.

    Example:
        >>> f = cecbench.get("cec2017", 5, dim=10)
        >>> f(f.x_opt)
        500.0
        >>> f(np.zeros((3, 10))).shape
        (3,)

    Attributes:
        suite: The name of its suite.
        number: Its number in that suite.
        dim: The number of variables.
        variant: The name of its variant, or None if that is a default without a name.
        name: Its name, such as "Rastrigin".
        category: Its kind, such as "multimodal".
        f_opt: The optimum value, or None if that is unknown.
        noisy: Whether it draws noise.
        bounded: Whether its bounds are finite. Those of CEC 2005 F7 and F25 are not.
        constrained: Whether it has constraints beside its bounds.
        constraint_counts: Its numbers of inequalities and of equalities. It is None for a function
            from `cecbench.define` that has some, since only an evaluation shows them.
        maximize: Whether its objective is maximised. Calls then give the negative.
        steps: For each variable, the step to which it is rounded, or 0.
        lower: The lower bound of each variable.
        upper: The upper bound of each variable.
        init_lower: The lower end of the range in which runs start.
        init_upper: The upper end of that range.
        protocol: The budget, checkpoints and runs that its suite prescribes.
    """

    suite: str
    number: int
    dim: int
    variant: str | None
    name: str
    category: str
    f_opt: float | Any  # Any stands for None, so that code for other functions needs no check
    noisy: bool
    bounded: bool
    constrained: bool
    constraint_counts: tuple[int, int] | None
    maximize: bool
    steps: Array
    lower: Array
    upper: Array
    init_lower: Array
    init_upper: Array
    protocol: Protocol

    def __init__(
        self,
        suite: AnySuite,
        number: int,
        dim: int | None = None,
        *,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
    ) -> None:
        seed = None if seed is None else whole("seed", seed, least=0)
        noise = flag("noise", noise)
        self._benchmark = found = benchmark_of(suite)
        dim = found.dim_of(number, dim)
        self._spec = spec = found.spec(number, dim, variant)
        self._stream = new_stream(seed) if spec.noisy and noise else None
        rules, variant = found.rules, found.variant(variant)
        limits = [np.broadcast_to(limit, dim) for limit in (*spec.box, *(spec.start or spec.box))]
        #: The bounds and then the initial range, as four rows.
        self._limits = _frozen(limits).reshape(4, dim)
        lower, upper, init_lower, init_upper = self._limits
        vars(self).update(
            suite=found.name,
            number=spec.number,
            dim=dim,
            variant=variant,
            name=spec.name,
            category=spec.category,
            f_opt=None if spec.f_opt is None else float(spec.sign * spec.f_opt + 0),
            noisy=self._stream is not None,
            bounded=bool(np.isfinite([lower, upper]).all()),
            constrained=spec.constrained,
            constraint_counts=spec.counts if spec.constrained else (0, 0),
            maximize=spec.maximize,
            steps=_frozen(spec.steps or np.zeros(dim)),
            lower=lower,
            upper=upper,
            init_lower=init_lower,
            init_upper=init_upper,
            protocol=Protocol(
                budget=rules.budget(dim),
                checkpoints=rules.checkpoints(dim, rules.budget(dim)),
                runs=rules.runs,
                target=rules.target,
                accuracy=spec.accuracy or rules.target,
                official=found.is_official(spec.number, dim, variant) and (noise or not spec.noisy),
            ),
        )

    @cached_property
    def x_opt(self) -> Array | Any:  # Any stands for None, as above
        """A point where the function takes its optimum value, or None if none is known."""
        find = self._spec.minimiser or self._spec.centre
        point = find(self._benchmark.site(self._spec, self.dim))
        return None if point is None else _frozen(point)

    @cached_property
    def _structure(self) -> Structure:
        if self._spec.structure is None:
            raise AttributeError(f"only large-scale functions have known groups, not {self!r}")
        return self._spec.structure(self._benchmark.site(self._spec, self.dim))

    @cached_property
    def groups(self) -> tuple[NDArray[np.intp], ...]:
        """The indices of each group of interacting variables. Only large-scale suites have it."""
        return tuple(_frozen(group, np.intp) for group in self._structure.groups)

    @cached_property
    def weights(self) -> Array:
        """The factor on each of the `groups`."""
        return _frozen(self._structure.weights)

    @cached_property
    def separable(self) -> NDArray[np.intp]:
        """The indices that are in none of the `groups`, in ascending order."""
        return _frozen(np.sort(self._structure.separable), np.intp)

    @property
    def _code(self) -> Program | Routine:
        return _assemble(self._benchmark, self.number, self.dim, self.variant, self.noisy)

    def _call(self, x: object) -> Any:
        """On first use, put the compiled builtin in this method's place."""
        call = any_input(open_port(self._code, self._stream, None))
        vars(self)["_call"] = call
        return call(x)

    def __call__(self, x: ArrayLike) -> Any:
        """Evaluate a point or a batch, without counting.

        A point has the same bits alone and anywhere in a batch. Points outside the bounds get the
        same formula, and a row with NaN affects no other.

        Args:
            x: Real numbers of shape (dim,) or (n, dim). Contiguous float64 arrays are fastest.

        Returns:
            A float, or an array of n. With constraints, a value is the cost of a feasible point,
            kept below 1e15, and otherwise `1e15 * (1 + log1p(violation))`.

        Raises:
            ValueError: x has another shape, or holds something other than real numbers.
        """
        return self._call(x)

    if not TYPE_CHECKING:
        __call__ = DirectCall(__call__)

    @cached_property
    def _evaluate(self) -> Callable[[ArrayLike], Evaluation]:
        return parts_call(open_port(routine := routine_of(self), None, None), routine)

    def evaluate(self, x: ArrayLike) -> Evaluation:
        """Compute all parts of a point or a batch in one call, without counting.

        Example:
            >>> cost, g, h, violation = cecbench.get("engineering", 7).evaluate([5, 5, 5, 5, 4])
            >>> round(cost, 4), g.shape, h.shape, round(violation, 4)
            (1.4976, (1,), (0,), 0.0076)

        Args:
            x: A point or a batch, as for a call.

        Returns:
            The cost, the inequalities, the equalities and the violation. The cost is to be
            minimised, so it is the negative of an objective that is maximised.
        """
        return self._evaluate(x) if self.constrained else without_constraints(self(x))

    def objective(self, x: ArrayLike) -> Any:
        """Compute the objective at a point or a batch, whether or not it is feasible.

        Args:
            x: A point or a batch, as for a call.

        Returns:
            A float, or an array with one for each point. It has the sign that its author gave.
        """
        if not (self.constrained and is_defined(self)):
            return self._spec.sign * self.evaluate(x).cost
        points = doubles(checked(x, self.dim))
        values = routine_of(self).objective_at(np.atleast_2d(points))
        return values if points.ndim == 2 else float(values[0])

    def constraints(self, x: ArrayLike) -> Array:
        """Compute the constraints of a point or a batch. Each is at most 0 where it is met.

        Args:
            x: A point or a batch, as for a call.

        Returns:
            An array of each inequality g and then of each equality as abs(h) - 1e-4. For a batch it
            has a row for each point.
        """
        points = doubles(checked(x, self.dim))
        if not self.constrained:
            return np.empty((*points.shape[:-1], 0))
        if not is_defined(self):
            return joined(*self.evaluate(points)[1:3])
        rows = joined(*routine_of(self).constraints_at(np.atleast_2d(points)))
        return rows if points.ndim == 2 else np.asarray(rows[0])

    def rounded(self, x: ArrayLike) -> Array:
        """Round a point or a batch to the `steps`.

        Args:
            x: A point or a batch, as for a call.

        Returns:
            A copy, as the objective would see it and a record would keep it.
        """
        points = doubles(checked(x, self.dim))
        return routine_of(self).rounded(points) if self._spec.steps else points

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a Function cannot be changed; {name} is read-only")
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Callable[..., "Function"], tuple[Any, ...]]:
        if is_defined(self):
            return _restore_defined, (self.suite, self.number, self._code)
        stream = None if self._stream is None else self._stream.item()
        return _restore, (self.suite, self.number, self.dim, self.variant, stream)

    def __deepcopy__(self, _memo: object) -> "Function":
        """A user's objective is never copied, since it may be large or keep a count."""
        restore, arguments = self.__reduce__()
        return self if is_defined(self) else restore(*arguments)

    def __repr__(self) -> str:
        variant = f", variant {self.variant}" if self.variant else ""
        return f"<{self.suite} F{self.number} {self.name}, D={self.dim}{variant}>"


def _restore(
    suite: str, number: int, dim: int, variant: str | None, stream: tuple[int, int] | None
) -> Function:
    function = Function(suite, number, dim, variant=variant, noise=stream is not None)
    if function._stream is not None:
        function._stream[()] = stream
    return function


def _restore_defined(suite: SuiteName, number: int, routine: Routine) -> Function:
    found = described(suite.description, {(number, routine.dim): routine})
    return Function(found.name, number, routine.dim)


def is_defined(f: Function) -> bool:
    """Whether a function was made with `define`, so that an evaluation may be costly."""
    return isinstance(f.suite, SuiteName)


def identity_of(f: Function) -> str:
    """The digest of a user's function, with its data; "" for one of cecbench's own."""
    if not is_defined(f):
        return ""
    from cecbench.identity import walk_of

    return walk_of(routine_of(f)).identity.summary


def routine_of(f: Function) -> Routine:
    """The objective and the constraints of a defined function."""
    code = f._code
    if not isinstance(code, Routine):
        raise TypeError(f"{f!r} was not made with cecbench.define")
    return code


def get(
    suite: AnySuite,
    number: int,
    dim: int | None = None,
    *,
    variant: str | None = None,
    seed: int | None = None,
    noise: bool = True,
) -> Function:
    """Find one function of a suite.

    Example:
        >>> cecbench.get("cec2017", 5, dim=10)
        <cec2017 F5 Rastrigin, D=10>
        >>> cecbench.get("cec2019", 1).dim
        9

    Args:
        suite: Its name, such as "cec2017" or "engineering", its year, or a `Suite`.
        number: The function's number in the organisers' program.
        dim: Any dimension for which the organisers give data. It may be left out where the
            function has one official dimension.
        variant: CEC 2021's bias, shift and rotation digits (by default "111"), "nov2019" for
            CEC 2020's earlier release, or "shifted" for the classical functions.
        seed: Seeds the noise of the functions that have any.
        noise: False switches that noise off, which makes runs unofficial.

    Returns:
        The function.

    Raises:
        ValueError: There is no such suite, function, dimension or variant.
    """
    return Function(suite, number, dim, variant=variant, seed=seed, noise=noise)


@dataclass(frozen=True)
class Suite:
    """A set of functions with a protocol. Make it with `cecbench.suite` or `define_suite`.

    Example:
        >>> cecbench.suite(2022).dims
        (10, 20)

    Attributes:
        name: Its name, such as "cec2022".
        title: Its name in full.
        dims: Its official dimensions.
        variants: Its official variants, or `(None,)` if it has none.
    """

    name: str
    title: str
    dims: tuple[int, ...]
    variants: tuple[str | None, ...]

    def functions(
        self,
        dim: int | None = None,
        *,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
    ) -> list[Function]:
        """List the suite's functions.

        Args:
            dim: Only those that have this dimension. Without it, each function comes at its only
                official dimension, or in a defined suite at each of its own.
            variant: Only this variant. By default they come in each official one.
            seed: As in `cecbench.get`.
            noise: As in `cecbench.get`.

        Returns:
            The functions, by variant and then by number.

        Raises:
            ValueError: There is no such dimension or variant, or a dimension is needed.
        """
        found = benchmark(self.name)
        keys: list[tuple[int, int | None]]
        if dim is not None:
            keys = [(number, dim) for number in found.numbers(whole("dim", dim))]
        elif found.description:
            keys = list(found.description.by_key)
        else:
            keys = [(number, None) for number in found.entered]
        if not keys:
            raise ValueError(f"{self.name} has no dimension {dim}; choose from {spans(found.dims)}")
        return [
            get(self.name, number, own_dim, variant=each, seed=seed, noise=noise)
            for each in (self.variants if variant is None else (found.variant(variant),))
            for number, own_dim in keys
            if found.spec(number).has_variant(each)
        ]

    def __reduce__(self) -> tuple[Callable[..., "Suite"], tuple[Any, ...]]:
        if not isinstance(self.name, SuiteName):
            return Suite, (self.name, self.title, self.dims, self.variants)
        routines = {(f.number, f.dim): routine_of(f) for f in self.functions()}
        return _restore_suite, (self.name, routines)


def _restore_suite(name: SuiteName, routines: dict[tuple[int, int], Routine]) -> Suite:
    return suite(described(name.description, routines).name)


def benchmark_of(given: AnySuite) -> SuiteSpec:
    """The suite that a user means."""
    if isinstance(given, Function):
        description = given._benchmark.description
        if description is None or len(description.rows) > 1:
            raise ValueError(
                f"{given!r} is one function of a suite; give the suite {str(given.suite)!r}, with "
                f"functions={given.number} and dim={given.dim}"
            )
        return given._benchmark
    return benchmark(given.name if isinstance(given, Suite) else given)


def suite(name: AnySuite) -> Suite:
    """Find a suite.

    Example:
        >>> len(cecbench.suite("cec2017").functions(dim=10))
        29

    Args:
        name: Its name or its year. `cecbench list` shows the names.

    Returns:
        The suite.

    Raises:
        ValueError: There is no such suite.
    """
    found = benchmark_of(name)
    return Suite(found.name, found.title, tuple(found.rules.budgets), found.official_variants)
