"""What is computed at a run's best points for its record, and is not counted."""

import numbers
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from cecbench.common import Array, one_line, warn_of_run
from cecbench.function import Function, is_defined, routine_of
from cecbench.record import Parts
from cecbench.runtime import TOLERANCE

Measures = tuple[tuple[str, float], ...]
MOST_MEASURES, LONGEST_NAME = 100, 100
#: The competitions count the constraints that are violated by more than each of these.
_SIZES = (np.inf, 1, 0.01, TOLERANCE, 0)


def _measure(name: Any, value: Any) -> tuple[str, float]:
    if (
        not (isinstance(name, str) and name.strip() and name.isprintable())
        or len(name) > LONGEST_NAME
    ):
        raise ValueError(
            f"a measure's name takes 1 to {LONGEST_NAME} printable characters, "
            f"not {reprlib.repr(name)}"
        )
    plain = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    if not isinstance(plain, numbers.Real | np.bool_):
        raise ValueError(f"the measure {name!r} must be a number, not {reprlib.repr(value)}")
    return str(name), float(plain)


def measures_at(f: Function, x: tuple[float, ...] | None) -> Measures:
    """A problem's measures at a point. Where they fail, a warning says why, and the run is kept."""
    measure = routine_of(f).measures if is_defined(f) else None
    if measure is None or x is None:
        return ()
    try:
        found = measure(np.array(x))
        if not isinstance(found, Mapping) or len(found) > MOST_MEASURES:
            raise ValueError(
                f"they must give a dictionary of up to {MOST_MEASURES} numbers by name, not "
                f"{reprlib.repr(found)}"
            )
        return tuple(_measure(name, value) for name, value in found.items())
    except (Exception, SystemExit) as error:
        warn_of_run(f"The measures of {f.name} failed, so the run has none: {one_line(error)}")
        return ()


def _unmet(f: Function, points: Array) -> tuple[tuple[int, ...], ...]:
    _, g, h, _ = f.evaluate(points)
    sizes = np.hstack([g, np.where(np.abs(h) <= TOLERANCE, 0, np.abs(h))])
    sizes[np.isnan(sizes)] = np.inf
    above = np.array([(sizes > size).sum(axis=1) for size in _SIZES])
    return tuple(map(tuple, np.diff(above, axis=0).T.tolist()))


def parts_of(f: Function, kept: Mapping[str, Any] | None) -> Parts | None:
    """From what the tally of a constrained run has kept."""
    if kept is None:
        return None
    return Parts(
        (*kept["costs"].tolist(), kept["best_cost"]),
        (*kept["violations"].tolist(), kept["best_violation"]),
        kept["first_feasible"] or None,
        tuple(kept["trace_violation"].tolist()),
        _unmet(f, kept["points"]) if len(kept["points"]) else (),
    )
