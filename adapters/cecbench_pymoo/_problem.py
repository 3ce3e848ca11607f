"""The pymoo problem, and the termination that follows its recorder."""

import copy
import re
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.nelder import NelderAndMeadTermination
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.core.termination import NoTermination, Termination
from pymoo.termination.default import DefaultSingleObjectiveTermination
from pymoo.termination.robust import RobustTermination

from cecbench import Evaluation, Function, Recorder, RunFinished
from cecbench.adapting import (
    NATIVE,
    Adapter,
    Array,
    disqualify,
    finite,
    finite_box,
    single_value,
    starts,
    values_or_inf,
    warn_of_run,
)
from cecbench_pymoo._seeding import allow_one_variable, seed_fully

#: The key, in `algorithm.data`, of the recorder of its run. Checkpoints carry it along.
_RUN = "cecbench_run"


class ProtocolTermination(Termination):  # type: ignore[misc]
    """Stop at the budget or the target.

    It holds no recorder, since `minimize` copies terminations.

    Args:
        other: A termination that may end the search sooner.
    """

    def __init__(self, other: Termination | None = None) -> None:
        super().__init__()
        self.other = other

    def _update(self, algorithm: Any) -> float:
        run = algorithm.data.get(_RUN) or algorithm.problem.recorder
        progress: float = 1.0 if run.done else run.evaluations / run.budget
        return progress if self.other is None else max(progress, self.other.update(algorithm))


def _is_stock(termination: Any) -> bool:
    """Whether pymoo, not the user, seems to have chosen it. Nothing records which."""
    if type(termination) is DefaultSingleObjectiveTermination:
        stock = DefaultSingleObjectiveTermination()
        limits = [(t.max_gen.n_max_gen, t.max_evals.n_max_evals) for t in (termination, stock)]
        return limits[0] == limits[1]
    return type(termination) in (NoTermination, RobustTermination, NelderAndMeadTermination)


def is_kind(algorithm: Any, *names: str) -> bool:
    """Whether it is of one of these classes of pymoo's, which need not be imported for that."""
    kinds = type(algorithm).__mro__
    return any(kind.__name__ in names and kind.__module__.startswith("pymoo.") for kind in kinds)


def _strays(run: Recorder, x: Array) -> bool:
    """Whether a start on an unbounded function lies outside its initial range."""
    return not run.function.bounded and bool(((x < run.init_lower) | (x > run.init_upper)).any())


def _charge(run: Recorder, population: Any, is_native: bool) -> None:
    """Count a first population whose values come from elsewhere, and say so."""
    known = population[[i for i, member in enumerate(population) if "F" in member.evaluated]]
    if not len(known):
        return
    x, values = known.get("X"), known.get("F")[:, 0]
    told: Any = values
    if is_native:
        told = Evaluation(values, known.get("G"), known.get("H"), known.get("CV")[:, 0])
        values = np.where(told.violation > 0, np.inf, values)  # pymoo's sum is not the record's
    if len(known) > run.evaluations or values.min() < run.best_f:
        disqualify(
            run,
            "This run starts from a population that was evaluated outside it, as by an earlier "
            "run, and so has a head start. To go on with a run, keep its algorithm: "
            "`result.algorithm.termination = ProtocolTermination(); result.algorithm.run()`. For "
            "a new one, give unevaluated points, such as `problem.sample(n)`.",
        )
        run.tell(x, told)


class CECProblem(Adapter, Problem):  # type: ignore[misc]
    """A function under a recorder, as a pymoo problem. The protocol is the default termination.

    Make it with `CECProblem.of(f)` or with a suite's class. The other arguments are those of
    `cecbench.adapting.Adapter`. Constraints are native: G has the inequalities and H the
    equalities. A problem from `cecbench.define` has its violation as the one G.

    Args:
        set_termination: False leaves the algorithm's termination alone. The budget still holds.

    Attributes:
        recorder: The current run.
        runs: The recorders of earlier runs on this problem, oldest first.
    """

    cure_for_centre = "`cecbench run` moves DIRECT's start off the centre."
    usual_form = NATIVE
    _set_termination = True
    _copied_by_pymoo = False

    def __init__(
        self,
        number: int | Function,
        dim: int | None = None,
        *,
        set_termination: bool = True,
        **options: Any,
    ) -> None:
        for name in options.keys() & {"elementwise", "elementwise_func", "elementwise_runner"}:
            raise ValueError(
                f"{name} does not apply: this problem evaluates a whole population in one compiled "
                "call, which is faster than any runner and keeps the count. Leave it out, and run "
                "whole runs in parallel, as `cecbench run --jobs` does"
            )
        self._set_termination = set_termination
        super().__init__(number, dim, **options)

    def set_up_framework(self) -> None:
        lower, upper = finite_box(self.recorder.function)
        # With requires_kwargs, pymoo hands `_evaluate` the running algorithm.
        g, h = (self.recorder.function.constraint_counts or (1, 0)) if self.is_native else (0, 0)
        sizes = {"n_var": len(lower), "n_ieq_constr": g, "n_eq_constr": h}
        Problem.__init__(self, **sizes, xl=lower, xu=upper, vtype=float, requires_kwargs=True)

    def sample(self, n: int, seed: int | None = None) -> Array:
        """Draw uniform points of the initial range, for an algorithm's `sampling` or `x0`.

        Args:
            n: How many.
            seed: Another seed than the problem's.

        Returns:
            An array of shape (n, dim).
        """
        return starts(self.recorder.function, self.run_seed if seed is None else seed, n)

    def _evaluate_elementwise(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        """A runner set afterwards is passed over, since its workers would count on copies."""
        self._evaluate(x, out, *args, **kwargs)

    def _evaluate(
        self, x: Any, out: dict[str, Any], *_: Any, algorithm: Any = None, **__: Any
    ) -> None:
        if algorithm is None:
            self._plain(x, out)
            return
        if _RUN not in algorithm.data:
            x = self._begin(algorithm, x, out)
        run, termination = algorithm.data[_RUN], algorithm.termination
        if self._set_termination and not isinstance(termination, ProtocolTermination):
            kept = None if _is_stock(termination) else termination
            algorithm.termination = ProtocolTermination(kept)
        if run.evaluations == 0:
            self._check_start(run, x)
        if not self.is_native:
            out["F"] = values_or_inf(run, x)
            return
        parts = self._parts_or_inf(run, x)
        self._put(parts, out)
        if self.chosen_form is None and is_kind(algorithm, "SimpleCMAES"):  # it searches by F alone
            out["F"] = single_value(parts)

    def _parts_or_inf(self, run: Recorder, x: Array) -> Evaluation:
        try:
            return run.evaluate(x)
        except RunFinished:
            g, h = (np.full((len(x), n), np.inf) for n in (self.n_ieq_constr, self.n_eq_constr))
            return Evaluation(np.full(len(x), np.inf), g, h, np.full(len(x), np.inf))

    def _put(self, parts: Evaluation, out: dict[str, Any]) -> None:
        out["F"], g, h, violation = finite(parts)
        if self.recorder.function.constraint_counts is None:
            out["G"] = violation
        else:
            out |= {name: each for name, each in (("G", g), ("H", h)) if each.shape[1]}

    def _plain(self, x: Array, out: dict[str, Any]) -> None:
        """Answer a call with no algorithm in sight."""
        run, by_evaluator = self.recorder, "G" in out and "H" in out
        if run.evaluations == 0:
            self._check_start(run, x)
        try:
            found = run.evaluate(x) if self.is_native else run(x)
        except RunFinished:
            late = self.late_parts if self.is_native else self.late_values
            found = late(x, searching=by_evaluator)
        if self.is_native:
            self._put(found, out)
        else:
            out["F"] = found

    def _begin(self, algorithm: Any, x: Array, out: dict[str, Any]) -> Array:
        """Take an algorithm's first call. Points counted with no algorithm belong to its run."""
        run = algorithm.data[_RUN] = self.claim_run()
        if self._copied_by_pymoo:
            self._copied_by_pymoo = False
            warn_of_run(
                "The algorithm was set up before `minimize`, which therefore runs on a copy of the "
                "problem. Read `result.problem.recorder`, or give `copy_algorithm=False`."
            )
        if self.is_native and self.chosen_form is None and is_kind(algorithm, "CMAES"):
            warn_of_run(
                "pymoo's CMAES takes all infeasible points as equal, and does far better on a "
                'problem made with constraints="value".'
            )
        seed_fully(algorithm)
        allow_one_variable(algorithm)
        sampling = getattr(getattr(algorithm, "initialization", algorithm), "sampling", None)
        given = algorithm.pop if algorithm.is_initialized else sampling
        if isinstance(given, Population):
            _charge(run, given, self.is_native)
        sampled = len(x) > 1 and isinstance(sampling, Sampling)
        if sampled and run.evaluations == 0 and _strays(run, x):
            # pymoo sampled the wide box. It takes "X" from `out` as it takes "F".
            unit = (x - self.xl) / (self.xu - self.xl)
            x = out["X"] = run.init_lower + unit * (run.init_upper - run.init_lower)
        return x

    def _check_start(self, run: Recorder, x: Array) -> None:
        self.check_start(run, x)
        if _strays(run, x):
            warn_of_run(
                f"The first points lie outside the initial range of {run.function!r}. "
                "Start from problem.sample(n)."
            )

    def _calc_pareto_front(self, *_: Any, **__: Any) -> Array | None:
        f = self.recorder.function
        f_opt = -f.f_opt if f.maximize and f.f_opt else f.f_opt
        return None if f_opt is None else np.array([[f_opt]])

    def _calc_pareto_set(self, *_: Any, **__: Any) -> Array | None:
        x_opt = self.recorder.function.x_opt
        return None if x_opt is None else np.array([x_opt])

    def name(self) -> str:
        """Name the problem for pymoo.

        Returns:
            The name that `get_problem` takes.
        """
        return f"{self.recorder.function.suite}-f{self.recorder.function.number}"

    def __deepcopy__(self, memo: dict[int, Any]) -> "CECProblem":
        # `save_history` copies the problem each generation; earlier runs can be shared.
        twin = memo[id(self)] = type(self).__new__(type(self))
        with_algorithm = any(isinstance(copied, Algorithm) for copied in memo.values())
        memo.update({id(run): run for run in self.runs})
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        twin._copied_by_pymoo = with_algorithm and twin.recorder is not self.recorder
        return twin


def get_problem(name: str, dim: int | None = None, **options: Any) -> CECProblem:
    """Make a problem by its name.

    Args:
        name: Such as "cec2017-f5".
        dim: Its dimension, which may be left out if it has only one official one.
        options: Those of its class, such as `budget` and `seed`.

    Returns:
        The problem.

    Raises:
        ValueError: There is no such suite, function or dimension.
    """
    suites = r"cec\d+(?:[-_ ]?[a-z][a-z-]+)?|classical|engineering"
    match = re.fullmatch(rf"({suites})[-_ ]?f(\d+)", name.strip().lower())
    if match is None:
        raise ValueError(f"unknown problem {name!r}; names look like 'cec2017-f5'")
    return CECProblem.of_suite(match[1])(int(match[2]), dim, **options)
