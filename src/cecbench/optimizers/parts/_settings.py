"""Checks on an optimizer's settings. They also give each the one type that is compiled."""

import math
import numbers

import numpy as np

from cecbench.common import Array, flag, memory_shortfall, whole
from cecbench.recorder import Recorder
from cecbench.suites import benchmark

_LARGEST_COUNT = 10**7
#: So many bytes need no look at the free memory.
_SURELY_FITS = 2**27


def number(name: str, value: object, least: float = 0.0, most: float = math.inf) -> float:
    """A setting as a float."""
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not least <= float(value) <= most
        or math.isinf(value)
    ):
        limits = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
        raise ValueError(f"{name} must be a number {limits}, not {value!r}")
    return float(value)


def count(name: str, value: object) -> int:
    """A setting as a positive int."""
    return whole(name, value, 1, _LARGEST_COUNT)


def sizes(
    run: Recorder, population: object, published: float, final: object, archive_rate: float = 0.0
) -> tuple[int, int]:
    """The first and the final size of the population, if that fits in memory."""
    last = whole("final_population", final, 4, _LARGEST_COUNT)
    first = (
        max(last, int(published + 0.5)) if population is None else count("population", population)
    )
    if first < last:
        raise ValueError(f"population must be at least final_population, {last}, not {first}")
    check_memory(run, first, 5 + archive_rate)
    return first, last


def check_memory(run: Recorder, size: int, copies: float) -> None:
    """Raise ValueError unless so many copies of a population fit in memory."""
    needed = 8 * size * run.dim * copies
    if needed > _SURELY_FITS and (shortfall := memory_shortfall(needed)):
        raise ValueError(
            f"a population of {size:,} at D = {run.dim} {shortfall}; lower the setting `population`"
        )


def scattered(run: Recorder, rng: np.random.Generator, population: object, least: int = 1) -> Array:
    """Check the size of a population, and draw it.

    Args:
        run: The run.
        rng: Its generator.
        population: The setting.
        least: The fewest members that the algorithm can work with.

    Returns:
        Uniform points of the initial range, a row each. They are not evaluated.

    Raises:
        ValueError: The size is no whole number, or too small, or too large for the memory.
    """
    size = whole("population", population, least, _LARGEST_COUNT)
    check_memory(run, size, 10)
    return rng.uniform(run.init_lower, run.init_upper, (size, run.dim))


def repairs(run: Recorder, repair: object) -> bool:
    """Check the setting `repair`.

    Args:
        run: The run.
        repair: True, False, or None for the default.

    Returns:
        The setting. By default it is true where a function may be undefined outside its box: on
        users' own problems, the engineering designs, CEC 2011 and CEC 2015-learning.

    Raises:
        ValueError: It is none of those three.
    """
    if repair is None:
        return benchmark(run.function.suite).rules.keeps_to_box
    return flag("repair", repair)
