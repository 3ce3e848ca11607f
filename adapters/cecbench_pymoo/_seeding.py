"""Make an algorithm's seed reach the parts of pymoo that pass it by."""

import functools
import types
from typing import Any

from pymoo.algorithms.soo.nonconvex import pattern

from cecbench.adapting import small_seed


def _next_pattern(algorithm: Any) -> Any:
    """PatternSearch's own step, in which `exploration_move` would draw from a new generator."""
    move = functools.partial(pattern.exploration_move, random_state=algorithm.random_state)
    step = pattern.PatternSearch._next
    return types.FunctionType(step.__code__, vars(pattern) | {"exploration_move": move})(algorithm)


def seed_fully(algorithm: Any) -> None:
    """Change an algorithm that is set up, and nothing else in pymoo."""
    for cma_options in (getattr(algorithm, name, None) for name in ("options", "opts")):
        if isinstance(cma_options, dict) and "seed" in cma_options:
            cma_options["seed"] = small_seed(cma_options["seed"])
    own_generator = hasattr(algorithm, "random_state")  # pymoo 0.6.1.5 seeds NumPy's global one
    if own_generator and getattr(type(algorithm), "_next", None) is pattern.PatternSearch._next:
        algorithm._next = functools.partial(_next_pattern, algorithm)
