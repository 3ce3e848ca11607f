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

from cecbench import Function, Recorder, RunFinished
from cecbench.adapting import (
    Adapter,
    Array,
    disqualify,
    finite_box,
    starts,
    values_or_inf,
    warn_of_run,
)
from cecbench_pymoo._seeding import allow_one_variable, seed_fully

#: The key, in `algorithm.data`, of the recorder of its run. Checkpoints carry it along, and those
#: of release 0.1.0 have only a mark.
_RUN, _BEGUN = "cecbench_run", "cecbench_begun"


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


def _strays(run: Recorder, x: Array) -> bool:
    """Whether a start on an unbounded function lies outside its initial range."""
    return not run.function.bounded and bool(((x < run.init_lower) | (x > run.init_upper)).any())


def _charge(run: Recorder, population: Any) -> None:
    """Count a first population whose values come from elsewhere, and say so."""
    known = population[[i for i, member in enumerate(population) if "F" in member.evaluated]]
    if not len(known):
        return
    x, values = known.get("X"), known.get("F")[:, 0]
    if len(known) > run.evaluations or values.min() < run.best_f:
        disqualify(
            run,
            "This run starts from a population that was evaluated outside it, as by an earlier "
            "run, and so has a head start. To go on with a run, keep its algorithm: "
            "`result.algorithm.termination = ProtocolTermination(); result.algorithm.run()`. For "
            "a new one, give unevaluated points, such as `problem.sample(n)`.",
        )
        run.tell(x, values)


class CECProblem(Adapter, Problem):  # type: ignore[misc]
    """A function under a recorder, as a pymoo problem. The protocol is the default termination.

    Make it with `CECProblem.of(f)` or with a suite's class. The other arguments are those of
    `cecbench.adapting.Adapter`. Constraints are part of the one value, as for every optimizer.

    Args:
        set_termination: False leaves the algorithm's termination alone. The budget still holds.

    Attributes:
        recorder: The current run.
        runs: The recorders of earlier runs on this problem, oldest first.
    """

    cure_for_centre = "`cecbench run` moves DIRECT's start off the centre."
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
        Problem.__init__(
            self, n_var=len(lower), xl=lower, xu=upper, vtype=float, requires_kwargs=True
        )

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
            out["F"] = self._plain_values(x, by_evaluator="G" in out)
            return
        if _RUN not in algorithm.data and _BEGUN not in algorithm.data:
            x = self._begin(algorithm, x, out)
        run, termination = algorithm.data.setdefault(_RUN, self.recorder), algorithm.termination
        if self._set_termination and not isinstance(termination, ProtocolTermination):
            kept = None if _is_stock(termination) else termination
            algorithm.termination = ProtocolTermination(kept)
        if run.evaluations == 0:
            self._check_start(run, x)
        out["F"] = values_or_inf(run, x)

    def _plain_values(self, x: Array, by_evaluator: bool) -> Array:
        """The values of a call with no algorithm in sight."""
        run = self.recorder
        if run.evaluations == 0:
            self._check_start(run, x)
        try:
            values: Array = run(x)
        except RunFinished:
            values = self.late_values(x, searching=by_evaluator)
        return values

    def _begin(self, algorithm: Any, x: Array, out: dict[str, Any]) -> Array:
        """Take an algorithm's first call. Points counted with no algorithm belong to its run."""
        run = algorithm.data[_RUN] = self.claim_run()
        if self._copied_by_pymoo:
            self._copied_by_pymoo = False
            warn_of_run(
                "The algorithm was set up before `minimize`, which therefore runs on a copy of the "
                "problem. Read `result.problem.recorder`, or give `copy_algorithm=False`."
            )
        seed_fully(algorithm)
        allow_one_variable(algorithm)
        sampling = getattr(getattr(algorithm, "initialization", algorithm), "sampling", None)
        given = algorithm.pop if algorithm.is_initialized else sampling
        if isinstance(given, Population):
            _charge(run, given)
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
        f_opt = self.recorder.function.f_opt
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
    suites = r"cec\d+(?:[-_ ]?(?:lsgo|learning))?|classical|engineering"
    match = re.fullmatch(rf"({suites})[-_ ]?f(\d+)", name.strip().lower())
    if match is None:
        raise ValueError(f"unknown problem {name!r}; names look like 'cec2017-f5'")
    return CECProblem.of_suite(match[1])(int(match[2]), dim, **options)
