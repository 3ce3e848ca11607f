"""CEC 2013: 28 functions that share one set of centres and matrices. See docs/cec2013.md."""

from collections.abc import Callable
from functools import partial

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node, Step
from cecbench.suites._rules import Complexity, Rules, per_dimension, percentages
from cecbench.suites._spec import COMPOSITION, MULTIMODAL, UNIMODAL, Formula, Site, Spec, SuiteSpec
from cecbench.suites.bound._formulas import (
    ACKLEY,
    CIGAR,
    DISCUS,
    ELLIPTIC,
    GRIEWANK,
    GRIEWANK_ROSENBROCK,
    KATSUURA,
    LUNACEK,
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER6,
    SCHWEFEL,
    SPHERE,
    WEIERSTRASS,
    Basic,
    Composition,
    rotated,
    shifted,
    unrotated,
)

DIMS = (2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)


def _centre(at: Site) -> Array:
    """Centres are cut from the shift table as one flat sequence, whatever its rows."""
    return at.component(0).stored("centres")[at.k * at.dim :][: at.dim]


def _a(z: Node, at: Site) -> Node:
    return g.rotate(z, at.matrix)


def _b(z: Node, at: Site) -> Node:
    """The second rotation is the next component's first."""
    return _a(z, at.component(at.k + 1))


def _skewed(y: Node, at: Site) -> Node:
    """Entries that are not positive fall back to the vector before the rotation."""
    return g.skew(0.5, _a(y, at), y)


def _warp(z: Node) -> Node:
    return g.skew(0.2, g.oscillate(z), z)


def _ripples(z: Node, at: Site) -> Node:
    return _a(g.stretch(10, _b(_warp(z), at)), at)


def _conditioned(y: Node, at: Site) -> Node:
    return _b(g.stretch(10, _skewed(y, at)), at)


def _touchy(y: Node, at: Site) -> Node:
    """The same, for functions that magnify the last place of the first rotation."""
    return _b(g.stretch(10, g.skew(0.5, g.rotate(y, at.matrix, fused=False), y)), at)


def _steep(y: Node, at: Site) -> Node:
    return _b(g.stretch(100, _a(y, at)), at)


def _on(basic: Basic, pipeline: Callable[[Node, Site], Node]) -> Formula:
    return lambda at: basic.of(pipeline(shifted(basic, at), at))


def _lunacek(pipeline: Callable[[Node, Site], Node]) -> Formula:
    return lambda at: g.lunacek(y := shifted(LUNACEK, at), pipeline(y, at))


def _powers(z: Node) -> Step:
    """The program divides in integers, so the exponents are whole."""
    return g.plain(Op.ROOT, g.powers(z, [2 + 4 * i // (z.size - 1) for i in range(z.size)]))


G: dict[int, Formula] = {
    1: unrotated(SPHERE),
    2: _on(ELLIPTIC, lambda y, at: g.oscillate(_a(y, at))),
    3: _on(CIGAR, lambda y, at: _b(_skewed(y, at), at)),
    4: _on(DISCUS, lambda y, at: g.oscillate(_a(y, at))),
    5: unrotated(Basic(_powers)),
    6: rotated(ROSENBROCK),
    7: _on(Basic(partial(g.schaffer7, huge=True)), _touchy),
    8: _on(ACKLEY, _touchy),
    9: _on(WEIERSTRASS, _conditioned),
    10: _on(GRIEWANK, lambda y, at: g.stretch(100, _a(y, at))),
    11: _on(RASTRIGIN, lambda y, _: g.stretch(10, _warp(y))),
    12: _on(RASTRIGIN, lambda y, at: _ripples(_a(y, at), at)),
    13: _on(RASTRIGIN, lambda y, at: _ripples(g.round_half_up(_a(y, at)), at)),
    14: _on(SCHWEFEL, lambda y, _: g.stretch(10, y)),
    15: _on(SCHWEFEL, lambda y, at: g.stretch(10, _a(y, at))),
    16: _on(KATSUURA, _steep),
    17: _lunacek(lambda y, _: g.stretch(100, y)),
    18: _lunacek(_steep),
    19: unrotated(GRIEWANK_ROSENBROCK),
    20: _on(SCHAFFER6, lambda y, at: _b(_skewed(y, at), at)),
}
G |= {
    21: Composition(
        (G[6], Basic(_powers), G[3], G[4], G[1]), (10, 20, 30, 40, 50), (1, 1e-6, 1e-26, 1e-6, 0.1)
    ),
    22: Composition((G[14], G[14], G[14]), (20, 20, 20), (1, 1, 1)),
    23: Composition((G[15], G[15], G[15]), (20, 20, 20), (1, 1, 1)),
    24: Composition((G[15], G[12], G[9]), (20, 20, 20), (0.25, 1, 2.5)),
    25: Composition((G[15], G[12], G[9]), (10, 30, 50), (0.25, 1, 2.5)),
    26: Composition(
        (G[15], G[12], G[2], G[9], G[10]), (10, 10, 10, 10, 10), (0.25, 1, 1e-7, 2.5, 10)
    ),
    27: Composition(
        (G[10], G[12], G[15], G[9], G[1]), (10, 10, 10, 20, 20), (100, 10, 2.5, 25, 0.1)
    ),
    28: Composition(
        (G[19], G[7], G[15], G[20], G[1]), (10, 20, 30, 40, 50), (2.5, 2.5e-3, 2.5, 5e-4, 0.1)
    ),
}

_TABLE = (
    (1, "Sphere", UNIMODAL, -1400),
    (2, "Rotated High Conditioned Elliptic", UNIMODAL, -1300),
    (3, "Rotated Bent Cigar", UNIMODAL, -1200),
    (4, "Rotated Discus", UNIMODAL, -1100),
    (5, "Different Powers", UNIMODAL, -1000),
    (6, "Rotated Rosenbrock", MULTIMODAL, -900),
    (7, "Rotated Schaffer F7", MULTIMODAL, -800),
    (8, "Rotated Ackley", MULTIMODAL, -700),
    (9, "Rotated Weierstrass", MULTIMODAL, -600),
    (10, "Rotated Griewank", MULTIMODAL, -500),
    (11, "Rastrigin", MULTIMODAL, -400),
    (12, "Rotated Rastrigin", MULTIMODAL, -300),
    (13, "Non-continuous Rotated Rastrigin", MULTIMODAL, -200),
    (14, "Schwefel", MULTIMODAL, -100),
    (15, "Rotated Schwefel", MULTIMODAL, 100),
    (16, "Rotated Katsuura", MULTIMODAL, 200),
    (17, "Lunacek bi-Rastrigin", MULTIMODAL, 300),
    (18, "Rotated Lunacek bi-Rastrigin", MULTIMODAL, 400),
    (19, "Expanded Griewank plus Rosenbrock", MULTIMODAL, 500),
    (20, "Expanded Schaffer F6", MULTIMODAL, 600),
    *((n, f"Composition {n - 20}", COMPOSITION, 100 * (n - 14)) for n in range(21, 29)),
)

SUITE = SuiteSpec(
    "cec2013",
    "CEC 2013 real-parameter optimization",
    [Spec(*row, G[row[0]], DIMS, data="all", centre=_centre) for row in _TABLE],
    Rules(
        budgets=per_dimension(10_000, 10, 30, 50),
        runs=51,
        checkpoints=percentages(1, *range(10, 101, 10)),
        complexity=Complexity(14, (10, 30, 50), start="counter", last="self"),
    ),
    citation=(
        'J. J. Liang, B. Y. Qu, P. N. Suganthan and A. G. Hernández-Díaz, "Problem Definitions '
        "and Evaluation Criteria for the CEC 2013 Special Session on Real-Parameter "
        'Optimization", technical report 201212, Zhengzhou University and Nanyang Technological '
        "University, 2013."
    ),
)
