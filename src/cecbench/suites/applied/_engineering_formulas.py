"""The formulas of the engineering designs. A division by zero gives an infeasible point."""

import math
from collections.abc import Sequence
from typing import Any

from cecbench.runtime.jit import njit
from cecbench.suites._spec import Site

Point = Sequence[float]
Limits = tuple[float, ...]

_ROOT2 = math.sqrt(2)


@njit
def spring_weight(x: Point) -> float:
    wire, coil, turns = x[0], x[1], x[2]
    return (turns + 2) * coil * wire**2


@njit
def spring_limits(x: Point) -> Limits:
    """Deflection, shear stress, surge frequency and outer diameter."""
    wire, coil, turns = x[0], x[1], x[2]
    shear = (4 * coil**2 - wire * coil) / (12566 * wire**3 * (coil - wire))
    return (
        1 - coil**3 * turns / (71785 * wire**4),
        shear + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    )


@njit
def vessel_cost(x: Point) -> float:
    shell, head, radius, length = x[0], x[1], x[2], x[3]
    return (
        0.6224 * shell * radius * length
        + 1.7781 * head * radius**2
        + 3.1661 * shell**2 * length
        + 19.84 * shell**2 * radius
    )


@njit
def vessel_limits(x: Point) -> Limits:
    """The two thicknesses, the volume and the length."""
    shell, head, radius, length = x[0], x[1], x[2], x[3]
    return (
        0.0193 * radius - shell,
        0.00954 * radius - head,
        1296000 - math.pi * radius**2 * length - 4 / 3 * math.pi * radius**3,
        length - 240,
    )


@njit
def weld_cost(x: Point) -> float:
    weld, joint, height, width = x[0], x[1], x[2], x[3]
    return 1.10471 * weld**2 * joint + 0.04811 * height * width * (14 + joint)


@njit
def weld_limits(x: Point) -> Limits:
    """Shear and bending stress, three limits on the sizes, deflection and buckling."""
    weld, joint, height, width = x[0], x[1], x[2], x[3]
    load, span, elasticity, rigidity = 6000.0, 14.0, 30e6, 12e6
    radius = math.sqrt(joint**2 / 4 + (weld + height) ** 2 / 4)
    moment = 2 * _ROOT2 * weld * joint * (joint**2 / 12 + (weld + height) ** 2 / 4)
    direct, twisting = load / (_ROOT2 * weld * joint), load * (span + joint / 2) * radius / moment
    softening = 1 - height / (2 * span) * math.sqrt(elasticity / (4 * rigidity))
    return (
        math.sqrt(direct**2 + direct * twisting * joint / radius + twisting**2) - 13600,
        6 * load * span / (width * height**2) - 30000,
        weld - width,
        0.10471 * weld**2 + 0.04811 * height * width * (14 + joint) - 5,
        0.125 - weld,
        4 * load * span**3 / (elasticity * height**3 * width) - 0.25,
        load - 4.013 * elasticity * height * width**3 / (6 * span**2) * softening,
    )


@njit
def reducer_weight(x: Point) -> float:
    face, module, teeth, l1, l2, d1, d2 = x[0], x[1], x[2], x[3], x[4], x[5], x[6]
    return (
        0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
        - 1.508 * face * (d1**2 + d2**2)
        + 7.4777 * (d1**3 + d2**3)
        + 0.7854 * (l1 * d1**2 + l2 * d2**2)
    )


@njit
def reducer_limits(x: Point) -> Limits:
    """Of the teeth, and of the two shafts with their lengths l and diameters d."""
    face, module, teeth, l1, l2, d1, d2 = x[0], x[1], x[2], x[3], x[4], x[5], x[6]
    pitch = module * teeth
    return (
        27 / (face * module**2 * teeth) - 1,
        397.5 / (face * module**2 * teeth**2) - 1,
        1.93 * l1**3 / (pitch * d1**4) - 1,
        1.93 * l2**3 / (pitch * d2**4) - 1,
        math.sqrt((745 * l1 / pitch) ** 2 + 16.9e6) / (110 * d1**3) - 1,
        math.sqrt((745 * l2 / pitch) ** 2 + 157.5e6) / (85 * d2**3) - 1,
        pitch / 40 - 1,
        5 * module / face - 1,
        face / (12 * module) - 1,
        (1.5 * d1 + 1.9) / l1 - 1,
        (1.1 * d2 + 1.9) / l2 - 1,
    )


@njit
def truss_volume(x: Point) -> float:
    outer, middle = x[0], x[1]
    return 100 * (2 * _ROOT2 * outer + middle)


@njit
def truss_limits(x: Point) -> Limits:
    """The stress in each bar."""
    outer, middle = x[0], x[1]
    stiffness = _ROOT2 * outer**2 + 2 * outer * middle
    return (
        2 * (_ROOT2 * outer + middle) / stiffness - 2,
        2 * middle / stiffness - 2,
        2 / (outer + _ROOT2 * middle) - 2,
    )


@njit
def cantilever_weight(x: Point) -> float:
    return 0.0624 * (x[0] + x[1] + x[2] + x[3] + x[4])


@njit
def cantilever_limits(x: Point) -> Limits:
    """The deflection of its end."""
    return (61 / x[0] ** 3 + 37 / x[1] ** 3 + 19 / x[2] ** 3 + 7 / x[3] ** 3 + 1 / x[4] ** 3 - 1,)


@njit
def gear_ratio_error(x: Point) -> float:
    driving, driven = x[1] * x[2], x[0] * x[3]
    return (1 / 6.931 - driving / driven) ** 2


@njit
def beam_deflection(x: Point) -> float:
    width, height, web, flange = x[0], x[1], x[2], x[3]
    inner, arm = height - 2 * flange, (height - flange) / 2
    return 5000 / (web * inner**3 / 12 + width * flange**3 / 6 + 2 * width * flange * arm**2)


@njit
def beam_limits(x: Point) -> Limits:
    """The area of its section, and the stress."""
    width, height, web, flange = x[0], x[1], x[2], x[3]
    inner = height - 2 * flange
    upright = web * inner**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inner)
    sideways = inner * web**3 + 2 * flange * width**3
    return (
        2 * width * flange + web * inner - 300,
        180000 * height / upright + 15000 * width / sideways - 6,
    )


_DESIGNS = {
    1: (spring_weight, spring_limits),
    2: (vessel_cost, vessel_limits),
    3: (vessel_cost, vessel_limits),
    4: (weld_cost, weld_limits),
    5: (reducer_weight, reducer_limits),
    6: (truss_volume, truss_limits),
    7: (cantilever_weight, cantilever_limits),
    8: (gear_ratio_error, None),
    9: (beam_deflection, beam_limits),
}


def design(at: Site) -> tuple[Any, Any]:
    """The objective and the constraints of a design."""
    return _DESIGNS[at.spec.number]
