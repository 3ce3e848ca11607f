"""The pymoo problem, and the termination that follows its recorder."""

import copy
import re
import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.nelder import NelderAndMeadTermination
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.core.termination import NoTermination, Termination
from pymoo.termination.default import DefaultSingleObjectiveTermination
from pymoo.termination.robust import RobustTermination

from cecbench import Recorder
from cecbench.adapting import (
    Adapter,
    Array,
    finite_box,
    small_seed,
    starts,
    values_or_inf,
    warn_of_free_win,
)

#: Marks, in `algorithm.data`, an algorithm whose run has begun. Checkpoints carry it along.
_BEGUN = "cecbench_begun"


class ProtocolTermination(Termination):  # type: ignore[misc]
    """Stop at the budget or the target, or sooner if another termination says so.

    It holds no recorder, since `minimize` copies terminations.
    """

    def __init__(self, other: Termination | None = None) -> None:
        super().__init__()
        self.other = other

    def _update(self, algorithm: Any) -> float:
        run = algorithm.problem.recorder
        progress: float = 1.0 if run.done else run.evaluations / run.budget
        return progress if self.other is None else max(progress, self.other.update(algorithm))


def _is_stock(termination: Any) -> bool:
    """Whether pymoo, not the user, seems to have chosen it. Nothing records which."""
    if type(termination) is DefaultSingleObjectiveTermination:
        stock = DefaultSingleObjectiveTermination()
        limits = [(t.max_gen.n_max_gen, t.max_evals.n_max_evals) for t in (termination, stock)]
        return limits[0] == limits[1]
    return type(termination) in (NoTermination, RobustTermination, NelderAndMeadTermination)


class CECProblem(Adapter, Problem):  # type: ignore[misc]
    """A benchmark function under a recorder. The protocol is the default termination.

    Args:
        set_termination: False leaves the algorithm's termination alone. The budget still holds.

    Attributes:
        recorder: The current run.
        runs: The recorders of earlier runs on this problem, oldest first.
    """

    _set_termination = True

    def __init__(
        self, number: int, dim: int, *, set_termination: bool = True, **options: Any
    ) -> None:
        self._set_termination = set_termination
        super().__init__(number, dim, **options)

    def set_up_framework(self) -> None:
        lower, upper = finite_box(self.recorder.function)
        # With requires_kwargs, pymoo hands `_evaluate` the running algorithm.
        Problem.__init__(
            self, n_var=len(lower), xl=lower, xu=upper, vtype=float, requires_kwargs=True
        )
        self.runs: list[Recorder] = []
        self._claimed = False

    def new_run(self) -> None:
        """Move the recorder to `runs` and begin another. A second `minimize` does so itself."""
        self.runs.append(self.recorder)
        self.recorder = self.fresh_recorder()
        self._claimed = False

    def sample(self, n: int, seed: int | None = None) -> Array:
        """n uniform points of the initial range, for an algorithm's `sampling` or `x0`."""
        return starts(self.recorder.function, self.run_seed if seed is None else seed, n)

    def _evaluate(
        self, x: Any, out: dict[str, Any], *_: Any, algorithm: Any = None, **__: Any
    ) -> None:
        if algorithm is not None:
            if _BEGUN not in algorithm.data:
                x = self._begin(algorithm, x, out)
            termination = algorithm.termination
            if self._set_termination and not isinstance(termination, ProtocolTermination):
                kept = None if _is_stock(termination) else termination
                algorithm.termination = ProtocolTermination(kept)
        if self.recorder.evaluations == 0 and len(x):
            self._check_start(x)
        out["F"] = values_or_inf(self.recorder, x)

    def _begin(self, algorithm: Any, x: Array, out: dict[str, Any]) -> Array:
        """Take an algorithm's first call. Points counted with no algorithm belong to its run."""
        if self._claimed or self.recorder.done:
            self.new_run()
        self._claimed = algorithm.data[_BEGUN] = True
        for cma_options in (getattr(algorithm, name, None) for name in ("options", "opts")):
            if isinstance(cma_options, dict) and "seed" in cma_options:
                cma_options["seed"] = small_seed(cma_options["seed"])
        run = self.recorder
        sampling = getattr(algorithm, "initialization", algorithm)
        sampled = len(x) > 1 and isinstance(getattr(sampling, "sampling", None), Sampling)
        if sampled and run.evaluations == 0 and not run.function.bounded and self._strays(x):
            # pymoo sampled the wide box. It takes "X" from `out` as it takes "F".
            unit = (x - self.xl) / (self.xu - self.xl)
            x = out["X"] = run.init_lower + unit * (run.init_upper - run.init_lower)
        return x

    def _strays(self, x: Array) -> bool:
        return bool(((x < self.recorder.init_lower) | (x > self.recorder.init_upper)).any())

    def _check_start(self, x: Array) -> None:
        warn_of_free_win(self.recorder, x[0], "`cecbench run` moves DIRECT's start off the centre.")
        if not self.recorder.function.bounded and self._strays(x):
            warnings.warn(
                f"The first points lie outside the initial range of {self.recorder.function!r}. "
                "Start from problem.sample(n).",
                stacklevel=2,
            )

    def _calc_pareto_front(self, *_: Any, **__: Any) -> Array:
        return np.array([[self.recorder.function.f_opt]])

    def _calc_pareto_set(self, *_: Any, **__: Any) -> Array:
        return np.array([self.recorder.function.x_opt])

    def name(self) -> str:
        """The name that `get_problem` takes."""
        return f"{self.recorder.function.suite}-f{self.recorder.function.number}"

    def __deepcopy__(self, memo: dict[int, Any]) -> "CECProblem":
        # `save_history` copies the problem each generation; earlier runs can be shared.
        twin = memo[id(self)] = type(self).__new__(type(self))
        memo.update({id(run): run for run in self.runs})
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        return twin


def get_problem(name: str, dim: int, **options: Any) -> CECProblem:
    """A problem by a name such as "cec2017-f5", with the options of its class."""
    match = re.fullmatch(r"(cec\d+)[-_ ]?f(\d+)", name.strip().lower())
    if match is None:
        raise ValueError(f"unknown problem {name!r}; names look like 'cec2017-f5'")
    return CECProblem.of_suite(match[1])(int(match[2]), dim, **options)
