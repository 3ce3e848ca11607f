"""CEC 2011: 22 real-world problems. See docs/cec2011.md."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cecbench.suites._routines import routine
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules
from cecbench.suites._spec import Spec, SuiteSpec
from cecbench.suites.applied.cec2011._tables import pricing_amounts, table

Box = tuple[Any, Any]
_HOURS, _BUDGET = 24, 150_000
_PHYSICS, _POWER, _SPACE = "physics and chemistry", "power systems", "spacecraft trajectories"


def _own(module: str, maker: str, *arguments: Any) -> Any:
    return routine(f"applied.cec2011._{module}", maker, *arguments)


def _atoms() -> Box:
    reach = [4 + j // 3 / 4 for j in range(27)]
    return [0, 0, 0, *(-each for each in reach)], [4, 4, math.pi, *reach]


def _sales() -> Box:
    outputs, demands, contracts = pricing_amounts()
    return 0, (np.minimum(outputs[:, None], demands) - contracts).ravel()


def _limits(name: str, columns: tuple[str, str], dim: int, hours: int) -> Box:
    """Those of a table's rows, in each hour. F12 has no variable for its last unit."""
    low, high = (np.tile(table(name)[column][: dim // hours], hours) for column in columns)
    return low, high


def _pairs(*ranges: tuple[float, float]) -> Box:
    low, high = zip(*ranges, strict=True)
    return low, high


_ANGLE = (-math.pi, math.pi)
_MESSENGER = _pairs(
    *[(1900, 2300), (2.5, 4.05), (0, 1), (0, 1)],
    *[(100, 500)] * 5,
    (100, 600),
    *[(0.01, 0.99)] * 6,
    *[(1.1, 6)] * 2,
    *[(1.05, 6)] * 3,
    *[_ANGLE] * 5,
)
_CASSINI = _pairs(
    *[(-1000, 0), (3, 5), (0, 1), (0, 1)],
    *[(100, 400), (100, 500), (30, 300), (400, 1600), (800, 2200)],
    *[(0.01, 0.9)] * 5,
    *[(1.05, 6), (1.05, 6), (1.15, 6.5), (1.7, 291)],
    *[_ANGLE] * 4,
)


def _row(
    number: int, name: str, category: str, dim: int, box: Box | Callable[[], Box], formula: Any
) -> Spec:
    """A box that comes from a table is read only when its function is asked for."""
    spec = Spec(number, name, category, None, formula, (dim,), minimiser=lambda _at: None)
    if callable(box):
        return replace(spec, at_dim=lambda row, _dim: replace(row, box=box()))
    return replace(spec, box=box)


def _dispatch(number: int, units: int, dim: int) -> Spec:
    hours = 1 if dim == units else _HOURS
    name = f"{'Static' if hours == 1 else 'Dynamic'} economic dispatch, {units} units"
    box = partial(_limits, f"units_{units}", ("p_min", "p_max"), dim, hours)
    return _row(number, name, _POWER, dim, box, _own("dispatch", "dispatch", units))


def _hydrothermal(case: int, zone_weight: float) -> Spec:
    box = partial(_limits, "plants", ("q_min", "q_max"), 96, _HOURS)
    formula = _own("dispatch", "hydrothermal", zone_weight)
    return _row(17 + case, f"Hydrothermal scheduling, case {case}", _POWER, 96, box, formula)


_ANTENNA = _pairs(*[(0.2, 1)] * 6, *[(-180, 180)] * 6)
SPECS = (
    _row(1, "FM sound wave", _PHYSICS, 6, (-6.4, 6.35), _own("signals", "sound_wave")),
    _row(2, "Lennard-Jones cluster", _PHYSICS, 30, _atoms, _own("clusters", "lennard_jones")),
    _row(3, "Catalyst blend", _PHYSICS, 1, (0.6, 0.9), _own("reactors", "catalyst")),
    _row(4, "Stirred tank reactor", _PHYSICS, 1, (0, 5), _own("reactors", "stirred_tank")),
    _row(5, "Tersoff potential, Si(B)", _PHYSICS, 30, _atoms, _own("clusters", "tersoff", "B")),
    _row(6, "Tersoff potential, Si(C)", _PHYSICS, 30, _atoms, _own("clusters", "tersoff", "C")),
    _row(7, "Radar polyphase code", _PHYSICS, 20, (0, math.tau), _own("signals", "radar_code")),
    _row(8, "Network expansion planning", _POWER, 7, (0, 15), _own("networks", "expansion")),
    _row(9, "Transmission pricing", _POWER, 126, _sales, _own("networks", "pricing")),
    _row(10, "Circular antenna array", _PHYSICS, 12, _ANTENNA, _own("signals", "antenna")),
    _dispatch(11, 5, 120),
    _dispatch(12, 10, 216),
    *(_dispatch(number, units, units) for number, units in enumerate((6, 13, 15, 40, 140), 13)),
    _hydrothermal(1, 0.0),
    _hydrothermal(2, 1e5),
    _hydrothermal(3, 0.0),  # the program has switched off all that would set it apart from case 1
    _row(21, "Messenger", _SPACE, 26, _MESSENGER, _own("trajectories", "messenger")),
    _row(22, "Cassini 2", _SPACE, 22, _CASSINI, _own("trajectories", "cassini")),
)


def _thirds(_dim: int, budget: int) -> tuple[int, ...]:
    return tuple(max(1, budget * k // 3) for k in (1, 2, 3))


SUITE = SuiteSpec(
    "cec2011",
    "CEC 2011 real-world problems",
    SPECS,
    Rules(
        budgets=dict.fromkeys(sorted({spec.dims[0] for spec in SPECS}), _BUDGET),
        runs=25,
        checkpoints=_thirds,
        milestones=_thirds,
        target=-math.inf,
        solved_as=None,
        tables=("milestones", "designs"),
        gives_values=True,
        keeps_to_box=True,
        is_applied=True,
        roundings=4096,  # F3 is a long integration, whose values at the optimum spread over 3,700
        complexity=BORROWED_COMPLEXITY,
    ),
    citation=(
        'S. Das and P. N. Suganthan, "Problem Definitions and Evaluation Criteria for CEC 2011 '
        'Competition on Testing Evolutionary Algorithms on Real World Optimization Problems", '
        "technical report, Jadavpur University and Nanyang Technological University, 2010."
    ),
)
