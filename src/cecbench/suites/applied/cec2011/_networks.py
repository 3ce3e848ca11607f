"""CEC 2011's power networks: expansion planning F8, and transmission pricing F9."""

import inspect
import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit
from cecbench.suites._spec import Site
from cecbench.suites.applied.cec2011._tables import pricing_amounts, table

#: Generation less load at each of F8's buses.
_INJECTIONS = np.array([-0.3, -2.4, 1.25, -1.6, -2.4, 5.45])
#: A smaller share of a sale on a line is the rounding of a 0.
_LEAST_SHARE = 1e-10


@inline
def _solve(system: Array, n: int) -> None:
    """Solve equations 1 to n - 1 of a network, whose right side is column n and gets the angles.

    The angle of bus 0 is 0. A Laplacian needs no pivoting.
    """
    for k in range(1, n):
        for i in range(k + 1, n):
            factor = system[i, k] / system[k, k]
            for j in range(k + 1, n + 1):
                system[i, j] -= factor * system[k, j]
    system[0, n] = 0.0
    for k in range(n - 1, 0, -1):
        for j in range(k + 1, n):
            system[k, n] -= system[k, j] * system[j, n]
        system[k, n] /= system[k, k]


def expansion(_at: Site) -> Objective:
    """F8: each coordinate builds one more line. The cost has penalties for overloads."""
    lines, buses = table("network_6"), len(_INJECTIONS)
    a, b = lines["bus_a"].astype(int), lines["bus_b"].astype(int)
    ease, capacity, price, existing = (
        1 / lines["reactance"],
        lines["capacity"],
        lines["price"],
        lines["exists"],
    )

    @njit
    def objective(x: Array) -> float:
        built, system, cost = np.zeros(len(price)), np.zeros((buses, buses + 1)), 30.0
        for choice in x:
            if math.isnan(choice):
                return math.nan
            built[int(min(max(np.ceil(choice), 1.0), len(price))) - 1] += 1
        for k in range(len(price)):
            conductance = (built[k] + existing[k]) * ease[k]
            system[a[k], a[k]] += conductance
            system[b[k], b[k]] += conductance
            system[a[k], b[k]] = system[b[k], a[k]] = -conductance
        for i in range(buses):
            system[i, buses] = _INJECTIONS[i]
        _solve(system, buses)
        for k in range(len(price)):
            overload = max(
                abs(system[a[k], buses] - system[b[k], buses]) * ease[k] - capacity[k], 0.0
            )
            cost += built[k] * price[k] + 5000 * (built[k] + existing[k]) * overload
            cost += 1000 if built[k] >= 4 else 0
        return cost

    return objective


def _flows() -> Array:
    """By bus and line: the flow on the line when one unit goes from the bus to bus 0."""
    lines, buses = table("network_30_lines"), 30
    a, b, reactances = lines["bus_a"].astype(int), lines["bus_b"].astype(int), lines["reactance"]
    system, flows = np.zeros((buses, buses + 1)), np.empty((buses, len(a)))
    for i, j, reactance in zip(a, b, reactances, strict=True):
        system[[i, j, i, j], [i, j, j, i]] += np.array([1, 1, -1, -1]) / reactance
    for bus in range(buses):  # by our own solver, whose bits are the same on every machine
        solved = system.copy()
        solved[bus, buses] = 1
        inspect.unwrap(_solve)(solved, buses)
        flows[bus] = (solved[a, buses] - solved[b, buses]) / reactances
    return flows


def pricing(_at: Site) -> Objective:
    """F9: how far the charges on the sales miss their targets, with a penalty on balances."""
    sellers, buyers = table("network_30_generators"), table("network_30_loads")
    (outputs, demands, contracts), flows = pricing_amounts(), _flows()
    shares = np.abs(flows[sellers["bus"].astype(int), None] - flows[buyers["bus"].astype(int)])
    by_sale = np.where(shares < _LEAST_SHARE, 0, shares).reshape(contracts.size, -1)
    by_line, fixed, (m, n) = by_sale.T.copy(), contracts.ravel(), contracts.shape
    reactances = table("network_30_lines")["reactance"]
    costs = 100 * reactances / math.fsum(reactances)
    pooled = np.append(outputs - contracts.sum(axis=1), demands - contracts.sum(axis=0))
    targets = np.append(sellers["target_rate"], buyers["target_rate"])

    @njit
    def objective(x: Array) -> float:
        usage, rates = np.zeros(len(costs)), np.zeros(m * n)
        for sale in range(m * n):
            amount = abs(x[sale]) + fixed[sale]
            for k in range(len(costs)):
                usage[k] += by_sale[sale, k] * amount
        for k in range(len(costs)):
            rate = costs[k] / usage[k] if usage[k] else 0.0  # line 33 can be unused
            for sale in range(m * n):
                rates[sale] += by_line[k, sale] * rate
        value = 0.0
        for party in range(m + n):
            first, step, count = (party * n, 1, n) if party < m else (party - m, n, m)
            charged = traded = 0.0
            for sale in range(first, first + step * count, step):
                charged, traded = charged + x[sale] * rates[sale], traded + x[sale]
            value += (charged / pooled[party] - targets[party]) ** 2 + 500000 * abs(
                traded - pooled[party]
            )
        return value

    return objective
