"""Mend an algorithm that is set up: where pymoo passes its seed by, and where pycma would fail."""

import functools
import math
import types
from collections.abc import Iterator
from typing import Any

from pymoo.algorithms.soo.nonconvex import pattern

from cecbench.adapting import small_seed


def _next_pattern(algorithm: Any) -> Any:
    """PatternSearch's own step, in which `exploration_move` would draw from a new generator."""
    move = functools.partial(pattern.exploration_move, random_state=algorithm.random_state)
    step = pattern.PatternSearch._next
    return types.FunctionType(step.__code__, vars(pattern) | {"exploration_move": move})(algorithm)


def _options_for_pycma(algorithm: Any) -> Iterator[dict[str, Any]]:
    for name in ("options", "opts"):
        options = getattr(algorithm, name, None)
        if isinstance(options, dict) and "seed" in options:
            yield options


def allow_one_variable(algorithm: Any) -> None:
    """With one variable, pycma fails when a step size meets its cap, and pymoo then just quits."""
    if algorithm.problem.n_var == 1:
        for options in _options_for_pycma(algorithm):
            if options.get("maxstd") in (None, "None"):
                options["maxstd"] = math.inf


def seed_fully(algorithm: Any) -> None:
    """Change an algorithm that is set up, and nothing else in pymoo."""
    for options in _options_for_pycma(algorithm):
        options["seed"] = small_seed(options["seed"])
    own_generator = hasattr(algorithm, "random_state")  # pymoo 0.6.1.5 seeds NumPy's global one
    if own_generator and getattr(type(algorithm), "_next", None) is pattern.PatternSearch._next:
        algorithm._next = functools.partial(_next_pattern, algorithm)
