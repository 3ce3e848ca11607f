"""CEC 2011's power plants: economic dispatch F11 to F17, and hydrothermal scheduling F18 to F20.

They round every coordinate to four decimals first.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit, sin, summed
from cecbench.suites._spec import Site
from cecbench.suites.applied.cec2011._tables import table

_HOURS = 24
#: The hours that water takes to the next plant, and that plant, for each but the last.
_DELAYS, _BELOW = (2, 3, 4), (2, 2, 3)


class _System(NamedTuple):
    """A demand or the name of its column, the weights of the penalties, and the losses' constant.

    Attributes:
        above: How many times an output above its limit counts.
    """

    demand: float | str
    balance: float
    limit: float
    ramp: float
    loss: float | None = None
    above: float = 1.0


#: By the number of units.
_SYSTEMS = {
    5: _System("demand_5_units", 1e3, 1e3, 1e5, loss=0.0),
    10: _System("demand_10_units", 1e3, 1e3, 1e3),
    6: _System(1263, 1e3, 1e3, 1e5, loss=5.6e-5),
    13: _System(1800, 1e5, 1e3, 0.0),
    15: _System(2630, 1e3, 1e3, 1e5, loss=5.5e-5),
    40: _System(10500, 1e5, 1e3, 0.0),
    140: _System(49342, 1e7, 1e5, 1e7, above=140.0),
}
_ZONE_WEIGHT = 1e5


@inline
def _round4(value: float) -> float:
    """Halves go away from zero."""
    scaled = abs(value * 10000)
    whole = np.floor(scaled)
    return math.copysign(whole + (scaled - whole >= 0.5), value) / 10000


@inline
def _out(value: float, low: float, high: float) -> float:
    return 2 * max(low - value, 0.0) + 2 * max(value - high, 0.0)


@inline
def _zone(value: float, low: float, high: float) -> float:
    return max(min(value - low, high - value), 0.0)


def _unit_costs(n: int, hours: int) -> Callable[[Array], float]:
    """What gives the fuel and the penalties of the units, from the outputs of each hour in turn.

    The n outputs before the first hour stand in front of them.
    """
    units, system = table(f"units_{n}"), _SYSTEMS[n]
    names = "p_min p_max quadratic linear constant valve_height valve_rate ramp_up ramp_down"
    low, high, quadratic, linear, constant, height, rate, up, down = (
        np.tile(units.get(name, np.zeros(n)), hours) for name in names.split()
    )
    ramp, has_valves = np.full(n * hours, system.ramp), "valve_height" in units
    ramp[:n] = system.ramp if "p_before" in units else 0
    limit, above = system.limit, system.above

    @inline
    def costs(outputs: Array) -> float:
        terms = np.empty(n * hours)
        for i in range(n * hours):
            before, p = outputs[i], outputs[n + i]
            fuel = quadratic[i] * p * p + linear[i] * p + constant[i]
            if has_valves:
                fuel += abs(height[i] * sin(rate[i] * (low[i] - p)))
            beyond = 2 * max(low[i] - p, 0.0) + 2 * above * max(p - high[i], 0.0)
            window = _out(p, max(low[i], before - down[i]), min(high[i], before + up[i]))
            terms[i] = fuel + limit * beyond + ramp[i] * window
        return summed(terms)

    return costs


def _losses(n: int) -> Callable[[Array, int], float]:
    """What gives the losses of the hour whose outputs begin at an index."""
    constant = _SYSTEMS[n].loss
    if constant is None:
        return inline(lambda _outputs, _first: 0.0)
    found = table(f"loss_{n}")
    matrix, linear = np.column_stack([found[f"m_{j}"] for j in range(n)]), found["m_linear"]

    @inline
    def loss(outputs: Array, first: int) -> float:
        total = 0.0
        for i in range(n):
            row = linear[i]
            for j in range(n):
                row += matrix[i, j] * outputs[first + j]
            total += row * outputs[first + i]
        return _round4(1e-5 * total + constant)

    return loss


def dispatch(at: Site, n: int) -> Objective:
    """F11 to F17, by their number of units. The last of F12's ten is fixed, and no variable."""
    system, units, zones = _SYSTEMS[n], table(f"units_{n}"), table("zones")
    is_hourly = isinstance(system.demand, str)
    demands = table("hourly")[str(system.demand)] if is_hourly else np.array([system.demand], float)
    hours, balance, first = len(demands), system.balance, units.get("p_before", np.zeros(n))
    free, fixed, costs, loss = at.dim // hours, units["p_min"], _unit_costs(n, hours), _losses(n)
    forbidden = np.column_stack([zones[name] for name in ("unit", "lo", "hi")])[zones["units"] == n]

    @njit
    def objective(x: Array) -> float:
        outputs = np.empty(n * (hours + 1))
        for i in range(n):
            outputs[i] = first[i]
        for i in range(len(x)):  # its argument is a copy
            x[i] = _round4(x[i])
        value = 0.0
        for t in range(hours):
            supply = 0.0  # from left to right, since the weight magnifies its last bit
            for i in range(n):
                outputs[n * (t + 1) + i] = p = x[free * t + i] if i < free else fixed[i]
                supply += p
            value += balance * abs((demands[t] + loss(outputs, n * (t + 1))) - supply)
        for k in range(len(forbidden)):
            value += _ZONE_WEIGHT * _zone(x[int(forbidden[k, 0])], forbidden[k, 1], forbidden[k, 2])
        return value + costs(outputs)

    return objective


def _volumes() -> Callable[[Array], Array]:
    """What gives each plant's volume at the end of each hour, from the releases."""
    start = table("plants")["v_start"]
    n = len(start)
    inflows = np.column_stack([table("hourly")[f"inflow_{k}"] for k in range(n)]).ravel()

    @inline
    def volumes(q: Array) -> Array:
        v = np.zeros(len(q))  # at first, the water that arrives
        for k in range(n - 1):
            for t in range(_DELAYS[k], _HOURS):
                v[n * t + _BELOW[k]] += q[n * (t - _DELAYS[k]) + k]
        for k in range(n):
            volume = start[k]
            for i in range(k, n * _HOURS, n):
                v[i] = volume = ((volume + v[i]) - q[i]) + inflows[i]
        return v

    return volumes


def hydrothermal(_at: Site, zone_weight: float) -> Objective:
    """F18 to F20: the fuel of the thermal unit that covers what four hydro plants do not."""
    plants, demands, volumes = table("plants"), table("hourly")["demand_hydrothermal"], _volumes()
    names = "q_min q_max v_min v_max zone_lo zone_hi c_vv c_qq c_vq c_v c_q c_1"
    q_min, q_max, v_min, v_max, zone_lo, zone_hi, vv, qq, vq, by_v, by_q, one = (
        np.tile(plants[name], _HOURS) for name in names.split()
    )
    ends, n = plants["v_end"], len(plants["v_end"])

    @njit
    def objective(x: Array) -> float:
        for i in range(len(x)):  # its argument is a copy
            x[i] = _round4(x[i])
        levels, powers, penalties = volumes(x), np.empty(len(x)), np.empty(len(x))
        for i in range(n * _HOURS):
            q, v = x[i], levels[i]
            h = vv[i] * v * v + qq[i] * q * q + vq[i] * v * q + by_v[i] * v + by_q[i] * q + one[i]
            powers[i] = h = 0.0 if h < 0 else h
            limits = 1e5 * _out(v, v_min[i], v_max[i]) + 1e4 * _out(q, q_min[i], q_max[i])
            penalties[i] = (
                limits + 2e4 * _out(h, 0.0, 500.0) + zone_weight * _zone(q, zone_lo[i], zone_hi[i])
            )
        value = summed(penalties)
        for t in range(_HOURS):
            thermal = demands[t] - summed(powers[n * t : n * (t + 1)])
            value += 5000 + 19.2 * thermal + 0.002 * thermal**2
        for k in range(n):
            value += 1e6 * abs(levels[n * (_HOURS - 1) + k] - ends[k])
        return value

    return objective
