"""The electrical networks, F34 to F43. Buses count from 0 here.

The equalities say that the current at each bus is that which its power needs. They come in blocks,
as the variables do: all the real parts, then all the imaginary ones.
"""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array
from cecbench.runtime.jit import (
    Formula,
    Outputs,
    exponentials,
    inline,
    logarithms,
    njit,
)
from cecbench.suites._spec import Site

Complexes = NDArray[np.complex128]
_TURN = cmath.exp(2j * math.pi / 3)
#: The generators of the radial feeder and of its island.
_FEEDER_GENERATORS = np.arange(33, 38)


class _Network(NamedTuple):
    """The admittances that are not 0, by rows, and the active and then the reactive loads.

    A load grows with a power of its voltage. There are no exponents if all would be 0.
    """

    starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    admittances: Complexes
    loads: Array
    exponents: Array


def _network(at: Site, name: str) -> _Network:
    real, imaginary, *tables = (at.stored("table", name=f"{name}_{part}") for part in "GBPQ")
    rows, columns = np.nonzero(matrix := real + 1j * imaginary)
    starts = np.searchsorted(rows, np.arange(len(matrix) + 1)).astype(np.uint32)
    loads, exponents = np.pad(np.vstack(tables), ((0, 0), (0, 5))).T[[0, 5]].copy()
    exponents = exponents if exponents.any() else np.empty(0)
    return _Network(starts, columns.astype(np.uint32), matrix[rows, columns], loads, exponents)


@inline
def _voltages(x: Array, fixed: tuple[complex, ...], buses: int) -> Complexes:
    voltages, free = np.empty(buses, np.complex128), buses - len(fixed)
    for k in range(len(fixed)):
        voltages[k] = fixed[k]
    for k in range(free):
        voltages[len(fixed) + k] = complex(x[k], x[free + k])
    return voltages


@njit
def _currents(network: _Network, voltages: Complexes) -> Complexes:
    currents = np.empty_like(voltages)
    for k in range(len(voltages)):
        current = 0j
        for i in range(network.starts[k], network.starts[k + 1]):
            current += network.admittances[i] * voltages[network.columns[i]]
        currents[k] = current
    return currents


@inline
def _squared(z: complex) -> float:
    return z.real**2 + z.imag**2


@njit
def _loads(network: _Network, voltages: Complexes) -> Array:
    """The active and then the reactive power that each bus draws. It may depend on its voltage."""
    if len(network.exponents) == 0:
        return network.loads
    n, squares, powers = len(voltages), np.empty(len(voltages)), np.empty(2 * len(voltages))
    for k in range(n):
        squares[k] = _squared(voltages[k])
    logs = logarithms(squares)
    for k in range(n):
        for i in (k, n + k):
            powers[i] = network.exponents[i] * logs[k] / 2 if network.exponents[i] else 0.0
    loads = exponentials(powers)
    for i in range(2 * n):
        loads[i] *= network.loads[i]
    return loads


@inline
def _mismatch(current: complex, power: complex, voltage: complex) -> tuple[float, float]:
    needed, inverse = power.conjugate() * voltage, 1 / _squared(voltage)
    return current.real - needed.real * inverse, current.imag - needed.imag * inverse


@njit
def _dispatch(
    x: Array, network: _Network, fixed: tuple[complex, ...], generators: NDArray[Any], sign: float
) -> tuple[Complexes, complex, Array]:
    """For F34 to F39, whose variables are voltages, powers, and the generators' outputs.

    It gives the currents, the sum of the powers, and the equalities. The sign is the loads'.
    """
    voltages = _voltages(x, fixed, len(network.loads) // 2)
    currents, n = _currents(network, voltages), len(voltages) - len(fixed)
    h, injected, loads = np.empty(4 * n), 0j, _loads(network, voltages)
    for i in range(n):
        k, power = len(fixed) + i, complex(x[2 * n + i], x[3 * n + i])
        h[i], h[n + i] = _mismatch(currents[k], power, voltages[k])
        h[2 * n + i] = power.real + sign * loads[k]
        h[3 * n + i] = power.imag + sign * loads[len(voltages) + k]
        injected += power
    for j, output in enumerate(x[4 * n :]):  # the active ones, and perhaps the reactive ones
        block, generator = divmod(j, len(generators))
        h[(2 + block) * n + generators[generator] - len(fixed)] -= output
    return currents, injected, h


def phases(at: Site) -> Formula:
    """F34: the currents of the zero and the negative sequence at a feeder's source."""
    network, generators = _network(at, "PS1"), np.array([8, 15, 20, 23, 29])
    source = 1 + 0j, _TURN**2, _TURN

    @njit
    def imbalance(x: Array) -> Outputs:
        i, _, h = _dispatch(x, network, source, generators, -1.0)
        return abs(i[0] + i[1] + i[2]) + abs(i[0] + source[1] * i[1] + source[2] * i[2]), (), h

    return imbalance


def sizing(at: Site, reactive_share: float) -> Formula:
    """F35 and F36: a mean of the active and the reactive loss."""
    network = _network(at, "PS2")

    @njit
    def loss(x: Array) -> Outputs:
        currents, injected, h = _dispatch(x, network, (1 + 0j,), _FEEDER_GENERATORS, 1.0)
        lost = currents[0].conjugate() + injected
        return (1 - reactive_share) * lost.real + reactive_share * lost.imag, (), h

    return loss


_LINEAR_FUEL = np.array([2, 1.75, 1, 3.25, 3, 3])
_QUADRATIC_FUEL = np.array([0.02, 0.0175, 0.0625, 0.00834, 0.025, 0.0025])


def optimal_flow(at: Site, of_loss: float, of_fuel: float, of_surplus: float) -> Formula:
    """F37 to F39: a weighted sum of the loss, the fuel, and the output beyond the demand."""
    network, generators = _network(at, "PS11"), np.array([1, 12, 21, 22, 26])
    demand = float(np.split(network.loads, 2)[0].sum())

    @njit
    def cost(x: Array) -> Outputs:
        currents, injected, h = _dispatch(x, network, (1 + 0j,), generators, 1.0)
        fuel = supply = 0.0
        for j in range(len(_LINEAR_FUEL)):
            output = x[len(h) + j - 1] if j else currents[0].real
            fuel += _LINEAR_FUEL[j] * output + _QUADRATIC_FUEL[j] * output**2
            supply += output
        loss = currents[0].real + injected.real
        return of_loss * loss + of_fuel * fuel + of_surplus * (supply - demand), (), h

    return cost


@njit
def _balance(
    network: _Network, voltages: Complexes, currents: Complexes, outputs: Complexes, first: int
) -> tuple[float, complex, Array]:
    """For F40 to F43, over the buses from `first` on, with the outputs of the last buses.

    It gives the sum of the squared errors of the powers, the sum of the powers, and the equalities.
    """
    n, error, injected = len(voltages) - first, 0.0, 0j
    h, loads = np.empty(2 * n), _loads(network, voltages)
    for k in range(first, len(voltages)):
        generator = k - (len(voltages) - len(outputs))
        load = complex(loads[k], loads[len(voltages) + k])
        power = (outputs[generator] if generator >= 0 else 0j) - load
        h[k - first], h[n + k - first] = _mismatch(currents[k], power, voltages[k])
        error += _squared(power - voltages[k] * currents[k].conjugate())
        injected += power
    return error, injected, h


def microgrid(at: Site) -> Formula:
    """F41: the power flow of the feeder, with fixed outputs."""
    network, outputs = _network(at, "PS2"), np.full(len(_FEEDER_GENERATORS), 0.2 + 0.18j)

    @njit
    def flow_error(x: Array) -> Outputs:
        voltages = _voltages(x, (1 + 0j,), len(network.loads) // 2)
        error, _, h = _balance(network, voltages, _currents(network, voltages), outputs, 1)
        return error, (), h

    return flow_error


#: The generators' active and then reactive gains, where they are no variables.
_GAINS = 1 / np.array(
    [0.005102, 0.001502, 0.004506, 0.002253, 0.002253, 0.05, 0.03, 0.05, 0.01, 0.1]
)


def island(at: Site, reactive_share: float | None) -> Formula:
    """F40, F42 and F43. With a share, the gains are variables and the cost is a loss."""
    network, lines = _network(at, "PS2"), at.stored("table", name="PS14_linedata")
    ends, impedances = lines[:, :2].astype(np.intp) - 1, lines[:, 2] + 1j * lines[:, 3]
    has_gains, share, count = reactive_share is not None, reactive_share or 0.0, len(_GAINS) // 2

    @njit
    def cost(x: Array) -> Outputs:
        frequency, voltages = x[74], _voltages(x, (complex(x[75] + 1e-5),), len(network.loads) // 2)
        currents, outputs = np.zeros_like(voltages), np.empty(count, np.complex128)
        for line in range(len(ends)):
            conjugate = complex(impedances[line].real, -frequency * impedances[line].imag)
            drop = voltages[ends[line, 0]] - voltages[ends[line, 1]]
            current = drop * conjugate * (1 / _squared(conjugate))
            currents[ends[line, 0]] += current
            currents[ends[line, 1]] -= current
        gains = x[76:] if has_gains else _GAINS
        for j in range(count):
            sag = 1 - math.sqrt(_squared(voltages[_FEEDER_GENERATORS[j]]))
            outputs[j] = complex(gains[j] * (1 - frequency), gains[count + j] * sag)
        error, lost, h = _balance(network, voltages, currents, outputs, 0)
        return ((1 - share) * lost.real + share * lost.imag if has_gains else error), (), h

    return cost
