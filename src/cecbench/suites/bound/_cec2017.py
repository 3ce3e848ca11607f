"""CEC 2017: 30 functions, numbered as in the organisers' program. See docs/cec2017.md."""

from dataclasses import replace
from functools import partial

import numpy as np

from cecbench.common import Array
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Step
from cecbench.suites._rules import Complexity, Scoring
from cecbench.suites._spec import COMPOSITION, HYBRID, MULTIMODAL, UNIMODAL, Site, Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014
from cecbench.suites.bound._formulas import (
    ACKLEY,
    CIGAR,
    DISCUS,
    ELLIPTIC,
    GRIEWANK,
    GRIEWANK_ROSENBROCK,
    HAPPYCAT,
    HGBAT,
    KATSUURA,
    LUNACEK,
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER6,
    SCHAFFER7,
    SCHWEFEL,
    WEIERSTRASS,
    ZAKHAROV,
    Basic,
    Composition,
    Hybrid,
    rotated,
    shifted,
    unrotated,
)

DIMS = (2, 10, 20, 30, 50, 100)
_OFFICIAL = (10, 30, 50, 100)

_POWERS = Basic(lambda z: g.powers(z, range(1, z.size + 1)))
_LEVY = Basic(partial(g.levy, minimiser=1.0))


def lunacek(at: Site) -> Step:
    """Only the cosine term sees the matrix."""
    t = shifted(LUNACEK, at)
    return g.lunacek(t, g.rotate(t, at.matrix))


def _levy_minimiser(at: Site) -> Array:
    """Levy's function is least at z = 1, and the matrix is not orthogonal."""
    return at.centre + np.linalg.solve(at.stored("matrix", at.dim), np.ones(at.dim))


HYBRIDS = {
    11: Hybrid((ZAKHAROV, ROSENBROCK, RASTRIGIN), (2, 4, 4)),
    12: Hybrid((ELLIPTIC, SCHWEFEL, CIGAR), (3, 3, 4)),
    13: Hybrid((CIGAR, ROSENBROCK, LUNACEK), (3, 3, 4)),
    14: Hybrid((ELLIPTIC, ACKLEY, SCHAFFER7, RASTRIGIN), (2, 2, 2, 4)),
    15: Hybrid((CIGAR, HGBAT, RASTRIGIN, ROSENBROCK), (2, 2, 3, 3)),
    16: Hybrid((SCHAFFER6, HGBAT, ROSENBROCK, SCHWEFEL), (2, 2, 3, 3)),
    17: Hybrid((KATSUURA, ACKLEY, GRIEWANK_ROSENBROCK, SCHWEFEL, RASTRIGIN), (1, 2, 2, 2, 3)),
    18: Hybrid((ELLIPTIC, ACKLEY, RASTRIGIN, HGBAT, DISCUS), (2, 2, 2, 2, 2)),
    19: Hybrid((CIGAR, RASTRIGIN, GRIEWANK_ROSENBROCK, WEIERSTRASS, SCHAFFER6), (2, 2, 2, 2, 2)),
    20: Hybrid((HGBAT, KATSUURA, ACKLEY, RASTRIGIN, SCHWEFEL, SCHAFFER7), (1, 1, 2, 2, 2, 2)),
}
COMPOSITIONS = {
    21: Composition((ROSENBROCK, ELLIPTIC, RASTRIGIN), (10, 20, 30), (1, 1e-6, 1)),
    22: Composition((RASTRIGIN, GRIEWANK, SCHWEFEL), (10, 20, 30), (1, 10, 1)),
    23: Composition((ROSENBROCK, ACKLEY, SCHWEFEL, RASTRIGIN), (10, 20, 30, 40), (1, 10, 1, 1)),
    24: Composition((ACKLEY, ELLIPTIC, GRIEWANK, RASTRIGIN), (10, 20, 30, 40), (10, 1e-6, 10, 1)),
    25: Composition(
        (RASTRIGIN, HAPPYCAT, ACKLEY, DISCUS, ROSENBROCK),
        (10, 20, 30, 40, 50),
        (10, 1, 10, 1e-6, 1),
    ),
    26: Composition(
        (SCHAFFER6, SCHWEFEL, GRIEWANK, ROSENBROCK, RASTRIGIN),
        (10, 20, 20, 30, 40),
        (5e-4, 1, 10, 1, 10),
    ),
    27: Composition(
        (HGBAT, RASTRIGIN, SCHWEFEL, CIGAR, ELLIPTIC, SCHAFFER6),
        (10, 20, 30, 40, 50, 60),
        (10, 10, 2.5, 1e-26, 1e-6, 5e-4),
    ),
    28: Composition(
        (ACKLEY, GRIEWANK, DISCUS, ROSENBROCK, HAPPYCAT, SCHAFFER6),
        (10, 20, 30, 40, 50, 60),
        (10, 10, 1e-6, 1, 1, 5e-4),
    ),
    29: Composition([HYBRIDS[n] for n in (15, 16, 17)], (10, 30, 50), (1, 1, 1)),
    30: Composition([HYBRIDS[n] for n in (15, 18, 19)], (10, 30, 50), (1, 1, 1)),
}

SPECS = (
    Spec(1, "Bent Cigar", UNIMODAL, 100, rotated(CIGAR), DIMS),
    Spec(2, "Sum of Different Powers", UNIMODAL, 200, rotated(_POWERS), DIMS, left_out=DIMS),
    Spec(3, "Zakharov", UNIMODAL, 300, rotated(ZAKHAROV), DIMS),
    Spec(4, "Rosenbrock", MULTIMODAL, 400, rotated(ROSENBROCK), DIMS),
    Spec(5, "Rastrigin", MULTIMODAL, 500, rotated(RASTRIGIN), DIMS),
    Spec(6, "Schaffer F7", MULTIMODAL, 600, unrotated(SCHAFFER7), DIMS),
    Spec(7, "Lunacek bi-Rastrigin", MULTIMODAL, 700, lunacek, DIMS),
    Spec(8, "Non-continuous Rastrigin", MULTIMODAL, 800, rotated(RASTRIGIN), DIMS),
    Spec(9, "Levy", MULTIMODAL, 900, rotated(_LEVY), DIMS, minimiser=_levy_minimiser),
    Spec(10, "Schwefel", MULTIMODAL, 1000, rotated(SCHWEFEL), DIMS),
    *(
        Spec(n, f"Hybrid {n - 10}", HYBRID, 100 * n, h, _OFFICIAL if n < 20 else DIMS[1:])
        for n, h in HYBRIDS.items()
    ),
    *(
        Spec(n, f"Composition {n - 20}", COMPOSITION, 100 * n, c, DIMS if n < 29 else _OFFICIAL)
        for n, c in COMPOSITIONS.items()
    ),
)

SUITE = SuiteSpec(
    "cec2017",
    "CEC 2017 bound-constrained optimization",
    SPECS,
    replace(
        cec2014.RULES,
        scoring=Scoring("mean errors", {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}),
        complexity=Complexity(18, (10, 30, 50)),
    ),
    citation=(
        'N. H. Awad, M. Z. Ali, P. N. Suganthan, J. J. Liang and B. Y. Qu, "Problem Definitions'
        " and Evaluation Criteria for the CEC 2017 Special Session and Competition on Single "
        'Objective Real-Parameter Numerical Optimization", technical report, Nanyang '
        "Technological University, 2016."
    ),
)
