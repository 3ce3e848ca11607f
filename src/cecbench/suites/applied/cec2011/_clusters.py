"""CEC 2011's clusters of ten atoms: Lennard-Jones F2, and Tersoff F5 and F6."""

import math
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit, sin_turns
from cecbench.suites._spec import Site

_ATOMS = 10
#: The logarithm of the largest double.
_OVERFLOW = 709.782712893384


class _Silicon(NamedTuple):
    """Tersoff's constants. `reach` is the middle of the cut-off, and `fade` half its width."""

    reach: float
    fade: float
    a: float
    b: float
    lam: float
    mu: float
    c: float
    d: float
    h: float
    gamma: float
    n: float


_SILICON = {
    "B": _Silicon(3.0, 0.2, 3264.7, 95.373, 3.2394, 1.3258, 4.8381, 2.0417, 0.0, 0.33675, 22.956),
    "C": _Silicon(
        2.85, 0.15, 1830.8, 471.18, 2.4799, 1.7322, 100390.0, 16.218, -0.59826, 1.0999e-6, 0.78734
    ),
}


@inline
def _squared_distance(x: Array, i: int, j: int) -> float:
    i, j = 3 * i, 3 * j
    return float((x[i] - x[j]) ** 2 + (x[i + 1] - x[j + 1]) ** 2 + (x[i + 2] - x[j + 2]) ** 2)


def lennard_jones(_at: Site) -> Objective:
    """F2. Two atoms in one place give NaN."""

    @njit
    def objective(x: Array) -> float:
        energy = 0.0
        for i in range(_ATOMS):
            for j in range(i):
                sixth = 1 / _squared_distance(x, i, j) ** 3
                energy += sixth * sixth - 2 * sixth
        return energy

    return objective


@inline
def _is_undefined(r: Array, i: int, p: _Silicon) -> bool:
    """Whether the program forms 0 times infinity, or 0 / 0, among the terms of atom i."""
    farthest, nearest_beyond, has_twin = 0.0, math.inf, False
    for j in range(_ATOMS):
        if not r[i, j] < math.inf:
            return True
        farthest, has_twin = max(farthest, r[i, j]), has_twin | ((r[i, j] == 0) & (j != i))
        nearest_beyond = min(nearest_beyond, r[i, j] if r[i, j] >= p.reach + p.fade else math.inf)
    if has_twin:
        twins = units = 0
        for j in range(_ATOMS):
            twins, units = twins + (r[i, j] == 0), units + (r[i, j] == 1)
        if twins > 2 or units > 0:
            return True
    return bool(p.mu**3 * (farthest - nearest_beyond) ** 3 > _OVERFLOW)


@inline
def _energy_of(r: Array, i: int, near: Any, cuts: Array, p: _Silicon) -> float:
    """The terms of atom i. Those whose cut-off is 0 are left out."""
    count, energy = 0, 0.0
    for j in range(_ATOMS):
        if j != i and r[i, j] < p.reach + p.fade:
            is_fading = r[i, j] >= p.reach - p.fade
            near[count] = j
            cuts[count] = (
                (1 - sin_turns((r[i, j] - p.reach) / (4 * p.fade))) / 2 if is_fading else 1.0
            )
            count += 1
    for one in range(count):
        r_ij, zeta = r[i, near[one]], 0.0
        for other in range(count):
            if other != one:
                r_ik = r[i, near[other]]
                # The law of cosines would square the last distance. The program cubes it.
                t = (r_ij**2 + r_ik**2 - r[near[one], near[other]] ** 3) / (2 * r_ij * r_ik)
                angular = 1 + p.c**2 / p.d**2 - p.c**2 / (p.d**2 + (p.h - t) ** 2)
                zeta += cuts[other] * angular * math.exp(p.mu**3 * (r_ij - r_ik) ** 3)
        bond = (1 + (p.gamma * zeta) ** p.n) ** (-1 / (2 * p.n)) if zeta else 1.0
        energy += cuts[one] * (p.a * math.exp(-p.lam * r_ij) - bond * p.b * math.exp(-p.mu * r_ij))
    return energy


def tersoff(_at: Site, model: str) -> Objective:
    """F5 and F6. They are NaN on most of the box, as in the program."""
    p = _SILICON[model]

    @njit
    def objective(x: Array) -> float:
        r = np.empty((_ATOMS, _ATOMS))
        for i in range(_ATOMS):
            for j in range(i + 1):
                r[i, j] = r[j, i] = math.sqrt(_squared_distance(x, i, j))
        for i in range(_ATOMS):
            if _is_undefined(r, i, p):
                return math.nan
        near, cuts, energy = np.empty(_ATOMS, np.int64), np.empty(_ATOMS), 0.0
        for i in range(_ATOMS):
            energy += _energy_of(r, i, near, cuts, p)
        return energy / 2

    return objective
