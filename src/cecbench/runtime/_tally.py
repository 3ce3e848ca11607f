"""The tally that compiled code counts on, to and from plain values."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cecbench.common import Array, memory_shortfall
from cecbench.kernels import BUDGET, RUNNING, TALLY, TARGET, whole_tally
from cecbench.runtime._machine import snapshot

_STOPS = {RUNNING: "quit", BUDGET: "budget", TARGET: "target"}

_POWERS = 10.0 ** (np.arange(5 * 308, -5 * 308, -1) / 5)
#: Five errors to a decade, falling through zero. No error passes the NaN at its end.
_LADDER = np.concatenate([_POWERS, [0.0], -_POWERS[::-1], [np.nan]])


def new_tally(
    checkpoints: Sequence[int],
    levels: Sequence[float],
    box: Array,
    constrained: bool,
    **settings: float,
) -> np.ndarray:
    """A tally on which nothing is counted.

    Args:
        checkpoints: The evaluation counts at which to note the error.
        levels: The levels of accuracy, falling.
        box: The lower bounds and then the upper ones, as two contiguous rows. Keep it alive.
        constrained: Whether it keeps costs and violations.
        settings: Other fields of a TALLY.
    """
    (lower, upper), dim = box, box.shape[1]
    sizes = len(checkpoints), len(levels), dim, constrained, bool(settings.get("keeps_points"))
    tally = np.zeros((), whole_tally(*sizes))
    is_cube = bool((box == box[:, :1]).all())
    settings |= {"slots": len(checkpoints), "steps": len(levels), "dim": dim}
    settings |= {
        "lower": lower.max(),
        "upper": upper.min(),
        "box": 0 if is_cube else box.ctypes.data,
    }
    settings |= dict.fromkeys(("best_f", "first_error", "best_cost", "best_violation"), math.inf)
    for name, value in settings.items():
        tally[name] = value
    tally["checkpoints"][:-1], tally["levels"] = checkpoints, levels
    return tally


def head_of(tally: np.ndarray) -> np.ndarray:
    """A view of the part that all tallies share, as an array of one TALLY."""
    return tally.reshape(1).view(np.uint8)[: TALLY.itemsize].view(TALLY)


def keep_crossings(tally: np.ndarray) -> Array:
    """Room for the improvements that pass a rung, which the tally then fills. Keep both alive."""
    crossings = np.empty((min(len(_LADDER), int(tally["budget"])), 2))
    tally["rung"], tally["crossings"] = _LADDER.ctypes.data, crossings.ctypes.data
    return crossings


def _read_parts(tally: np.ndarray) -> dict[str, Any] | None:
    """What a constrained run keeps. Checkpoints that are not reached carry its best point."""
    if "costs" not in (tally.dtype.names or ()):
        return None
    reached, traced = int(tally["reached"]), slice(int(tally["traced"]))
    tally["costs"][reached:], tally["violations"][reached:] = (
        tally["best_cost"],
        tally["best_violation"],
    )
    points = tally["points"].reshape(-1, int(tally["dim"]))
    points[reached:] = tally["best_x"]
    found = {name: tally[name].item() for name in ("best_cost", "best_violation", "first_feasible")}
    found |= {name: tally[name] for name in ("costs", "violations")}
    return found | {"points": points, "trace_violation": tally["trace_violation"][traced]}


def read_tally(tally: np.ndarray, crossings: Array) -> dict[str, Any]:
    """What a tally holds at one moment, under the names of a `Record`'s fields."""
    tally = snapshot(tally)
    best_f, reached = float(tally["best_f"]), int(tally["reached"])
    best_error = best_f - float(tally["f_opt"])
    checkpoints = tuple(int(count) for count in tally["checkpoints"].tolist() if count)
    met = tuple(int(count) or None for count in tally["met_at"].tolist())
    traced = slice(int(tally["traced"]))
    trace = tally["trace_at"][traced].tolist(), tally["trace_error"][traced].tolist()
    in_trace = set(trace[0])
    return {
        "budget": int(tally["budget"]),
        "strict_bounds": bool(tally["strict"]),
        "evaluations": int(tally["evaluations"]),
        "stop": _STOPS[int(tally["stop"])],
        "checkpoints": checkpoints,
        "errors": (
            *tally["errors"][:reached].tolist(),
            *[best_error] * (len(checkpoints) - reached),
        ),
        "best_f": best_f,
        "best_error": best_error,
        "best_x": tuple(tally["best_x"].tolist()) if best_f < math.inf else None,
        "first_error": float(tally["first_error"]),
        "trace": tuple(zip(*trace, strict=True)),
        "crossings": tuple(
            (int(count), error)
            for count, error in crossings[: tally["crossed"]].tolist()
            if count not in in_trace
        ),
        "accuracy_evaluations": met[-1],
        "digit_evaluations": met if len(met) > 1 else (),
        "out_of_bounds": int(tally["outside"]),
        "nan_evaluations": int(tally["nans"]),
        "parts": _read_parts(tally),
    }


def _rungs_passed(error: float) -> int:
    return int(np.count_nonzero(error <= _LADDER))


def fill_tally(tally: np.ndarray, crossings: Array, values: Mapping[str, Any]) -> None:
    """Bring a new tally with the same settings to where another was read."""
    reached = sum(count <= values["evaluations"] for count in values["checkpoints"])
    trace, best_x = values["trace"], values["best_x"] or ()
    for name in ("evaluations", "best_f", "first_error"):
        tally[name] = values[name]
    tally["stop"] = next(code for code, name in _STOPS.items() if name == values["stop"])
    tally["reached"], tally["traced"] = reached, len(trace)
    tally["outside"], tally["nans"] = values["out_of_bounds"], values["nan_evaluations"]
    met = values["digit_evaluations"] or [values["accuracy_evaluations"]]
    tally["met_at"], tally["met"] = [count or 0 for count in met], sum(map(bool, met))
    tally["errors"][:reached] = values["errors"][:reached]
    tally["best_x"][: len(best_x)] = best_x
    tally["trace_at"][: len(trace)] = [count for count, _ in trace]
    tally["trace_error"][: len(trace)] = [error for _, error in trace]
    for name, value in (values["parts"] or {}).items():
        tally[name].reshape(-1)[: np.size(value)] = np.ravel(value)
    tally["rung"] = _LADDER[_rungs_passed(values["best_error"]) :].ctypes.data
    improvements, passed = sorted([*values["crossings"], *trace]), 0
    for count, error in improvements:
        if _rungs_passed(error) > passed:
            crossings[tally["crossed"]], passed = (count, error), _rungs_passed(error)
            tally["crossed"] += 1


def keep_history(tally: np.ndarray) -> tuple[Array, Array]:
    """Room for every point and value of a run, which its tally then fills. Keep both alive."""
    budget, dim = int(tally["budget"]), int(tally["dim"])
    if shortfall := memory_shortfall(8 * budget * (dim + 1)):
        raise ValueError(
            f"a history of {budget:,} points at D = {dim} {shortfall}; give a smaller budget"
        )
    x, f = np.empty((budget, dim)), np.empty(budget)
    tally["history_x"], tally["history_f"] = x.ctypes.data, f.ctypes.data
    return x, f


def key_of(name: str) -> int:
    """A positive 63-bit number that stands for a name in every process."""
    return int.from_bytes(hashlib.sha256(name.encode(errors="replace")).digest()[:8]) >> 1 | 1
