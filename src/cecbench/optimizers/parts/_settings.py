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
    """Check a setting that is a number. Call it from Python.

    Args:
        least: The least that is allowed.
        most: The most that is allowed.

    Returns:
        The value as a float.

    Raises:
        ValueError: It is no finite number in that range.
    """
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
    """Check a setting that counts something. Call it from Python.

    Returns:
        The value as an int.

    Raises:
        ValueError: It is no positive whole number.
    """
    return whole(name, value, 1, _LARGEST_COUNT)


def sizes(
    run: Recorder, population: object, published: float, final: object, archive_rate: float = 0.0
) -> tuple[int, int]:
    """Check the settings of a shrinking population. Call it from Python.

    Args:
        population: The user's first size, or None.
        published: The first size by default.
        final: The last size.
        archive_rate: The archive's rows for each member.

    Returns:
        The first and the last size.

    Raises:
        ValueError: A size is out of range, or the population does not fit in memory.
    """
    last = whole("final_population", final, 4, _LARGEST_COUNT)
    first = (
        max(last, int(published + 0.5)) if population is None else count("population", population)
    )
    if first < last:
        raise ValueError(f"population must be at least final_population, {last}, not {first}")
    check_memory(run, first, 5 + archive_rate)
    return first, last


def check_memory(run: Recorder, size: int, copies: float) -> None:
    """Check that a population fits in this worker's share of the memory.

    Args:
        size: The number of members.
        copies: How many arrays of that size the optimizer holds.

    Raises:
        ValueError: It does not fit.
    """
    needed = 8 * size * run.dim * copies
    if needed > _SURELY_FITS and (shortfall := memory_shortfall(needed)):
        raise ValueError(
            f"a population of {size:,} at D = {run.dim} {shortfall}; lower the setting `population`"
        )


def scattered(run: Recorder, rng: np.random.Generator, population: object, least: int = 1) -> Array:
    """Check the size of a population, and draw it.

    Args:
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
        repair: True, False, or None for the default.

    Returns:
        The setting. By default it is true. It is false only for a run without strict bounds, on a
        function that is defined outside its box.

    Raises:
        ValueError: It is none of those three.
    """
    if repair is None:
        return run.strict_bounds or benchmark(run.function.suite).rules.keeps_to_box
    return flag("repair", repair)


def has_own_units(run: Recorder) -> bool:
    """Tell whether a run's problem is a user's or an engineering design. Call it from Python.

    An author's fixed steps and tolerances suit the benchmarks. On these problems they must follow
    the box and the size of the costs.

    Returns:
        Whether its box and its costs may be of any size.
    """
    return benchmark(run.function.suite).rules.has_own_units


def in_a_competition(run: Recorder) -> bool:
    """Tell whether a run's problem is one of a competition. Call it from Python.

    Returns:
        Whether published results exist, for whose sake an author's oddities must be kept.
    """
    return benchmark(run.function.suite).rules.is_competition
