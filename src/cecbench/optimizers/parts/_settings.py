"""Checks on an optimizer's settings. They also give each the one type that is compiled."""

import math
import numbers

from cecbench.common import memory_shortfall, whole
from cecbench.recorder import Recorder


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
    return whole(name, value, 1, 10**7)


def sizes(
    run: Recorder, population: object, published: float, final: object, archive_rate: float = 0.0
) -> tuple[int, int]:
    """The first and the final size of the population, if that fits in memory."""
    last = whole("final_population", final, 4, 10**7)
    first = (
        max(last, int(published + 0.5)) if population is None else count("population", population)
    )
    if first < last:
        raise ValueError(f"population must be at least final_population, {last}, not {first}")
    needed = 8 * first * run.dim * (5 + archive_rate)
    if needed > 2**27 and (shortfall := memory_shortfall(needed)):
        raise ValueError(
            f"a population of {first:,} at D = {run.dim} {shortfall}; lower the setting "
            "`population`"
        )
    return first, last
