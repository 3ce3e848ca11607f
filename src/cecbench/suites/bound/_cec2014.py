"""CEC 2014: 30 functions. See docs/cec2014.md."""

from cecbench.suites._rules import Complexity, Rules, per_dimension, percentages
from cecbench.suites._spec import COMPOSITION, HYBRID, MULTIMODAL, UNIMODAL, Spec, SuiteSpec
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
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER6,
    SCHWEFEL,
    WEIERSTRASS,
    Composition,
    Hybrid,
    rotated,
    unrotated,
)

DIMS = (2, 10, 20, 30, 50, 100)
_PERMUTED = DIMS[1:]  # there are no permutations at D = 2

HYBRIDS = {
    17: Hybrid((SCHWEFEL, RASTRIGIN, ELLIPTIC), (3, 3, 4)),
    18: Hybrid((CIGAR, HGBAT, RASTRIGIN), (3, 3, 4)),
    19: Hybrid((GRIEWANK, WEIERSTRASS, ROSENBROCK, SCHAFFER6), (2, 2, 3, 3)),
    20: Hybrid((HGBAT, DISCUS, GRIEWANK_ROSENBROCK, RASTRIGIN), (2, 2, 3, 3)),
    21: Hybrid((SCHAFFER6, HGBAT, ROSENBROCK, SCHWEFEL, ELLIPTIC), (1, 2, 2, 2, 3)),
    22: Hybrid((KATSUURA, HAPPYCAT, GRIEWANK_ROSENBROCK, SCHWEFEL, ACKLEY), (1, 2, 2, 2, 3)),
}
COMPOSITIONS = {
    23: Composition(
        (ROSENBROCK, ELLIPTIC, CIGAR, DISCUS, unrotated(ELLIPTIC)),
        (10, 20, 30, 40, 50),
        (1, 1e-6, 1e-26, 1e-6, 1e-6),
    ),
    24: Composition((unrotated(SCHWEFEL), RASTRIGIN, HGBAT), (20, 20, 20), (1, 1, 1)),
    25: Composition((SCHWEFEL, RASTRIGIN, ELLIPTIC), (10, 30, 50), (0.25, 1, 1e-7)),
    26: Composition(
        (SCHWEFEL, HAPPYCAT, ELLIPTIC, WEIERSTRASS, GRIEWANK),
        (10, 10, 10, 10, 10),
        (0.25, 1, 1e-7, 2.5, 10),
    ),
    27: Composition(
        (HGBAT, RASTRIGIN, SCHWEFEL, WEIERSTRASS, ELLIPTIC),
        (10, 10, 10, 20, 20),
        (10, 10, 2.5, 25, 1e-6),
    ),
    28: Composition(
        (GRIEWANK_ROSENBROCK, HAPPYCAT, SCHWEFEL, SCHAFFER6, ELLIPTIC),
        (10, 20, 30, 40, 50),
        (2.5, 10, 2.5, 5e-4, 1e-6),
    ),
    29: Composition([HYBRIDS[n] for n in (17, 18, 19)], (10, 30, 50), (1, 1, 1)),
    30: Composition([HYBRIDS[n] for n in (20, 21, 22)], (10, 30, 50), (1, 1, 1)),
}

_SR = "Shifted and Rotated"
SPECS = (
    Spec(1, "Rotated High Conditioned Elliptic", UNIMODAL, 100, rotated(ELLIPTIC), DIMS),
    Spec(2, "Rotated Bent Cigar", UNIMODAL, 200, rotated(CIGAR), DIMS),
    Spec(3, "Rotated Discus", UNIMODAL, 300, rotated(DISCUS), DIMS),
    Spec(4, f"{_SR} Rosenbrock", MULTIMODAL, 400, rotated(ROSENBROCK), DIMS),
    Spec(5, f"{_SR} Ackley", MULTIMODAL, 500, rotated(ACKLEY), DIMS),
    Spec(6, f"{_SR} Weierstrass", MULTIMODAL, 600, rotated(WEIERSTRASS), DIMS),
    Spec(7, f"{_SR} Griewank", MULTIMODAL, 700, rotated(GRIEWANK), DIMS),
    Spec(8, "Shifted Rastrigin", MULTIMODAL, 800, unrotated(RASTRIGIN), DIMS),
    Spec(9, f"{_SR} Rastrigin", MULTIMODAL, 900, rotated(RASTRIGIN), DIMS),
    Spec(10, "Shifted Schwefel", MULTIMODAL, 1000, unrotated(SCHWEFEL), DIMS),
    Spec(11, f"{_SR} Schwefel", MULTIMODAL, 1100, rotated(SCHWEFEL), DIMS),
    Spec(12, f"{_SR} Katsuura", MULTIMODAL, 1200, rotated(KATSUURA), DIMS),
    Spec(13, f"{_SR} HappyCat", MULTIMODAL, 1300, rotated(HAPPYCAT), DIMS),
    Spec(14, f"{_SR} HGBat", MULTIMODAL, 1400, rotated(HGBAT), DIMS),
    Spec(
        15,
        f"{_SR} Expanded Griewank plus Rosenbrock",
        MULTIMODAL,
        1500,
        rotated(GRIEWANK_ROSENBROCK),
        DIMS,
    ),
    Spec(16, f"{_SR} Expanded Schaffer F6", MULTIMODAL, 1600, rotated(SCHAFFER6), DIMS),
    *(Spec(n, f"Hybrid {n - 16}", HYBRID, 100 * n, h, _PERMUTED) for n, h in HYBRIDS.items()),
    *(
        Spec(n, f"Composition {n - 22}", COMPOSITION, 100 * n, c, DIMS if n < 29 else _PERMUTED)
        for n, c in COMPOSITIONS.items()
    ),
)

RULES = Rules(
    budgets=per_dimension(10_000, 10, 30, 50, 100),
    runs=51,
    checkpoints=percentages(1, 2, 3, 5, *range(10, 101, 10)),
    complexity=Complexity(18, (10, 30, 50), start="counter"),
)

SUITE = SuiteSpec(
    "cec2014",
    "CEC 2014 real-parameter optimization",
    SPECS,
    RULES,
    citation=(
        'J. J. Liang, B. Y. Qu and P. N. Suganthan, "Problem Definitions and Evaluation '
        "Criteria for the CEC 2014 Special Session and Competition on Single Objective "
        'Real-Parameter Numerical Optimization", technical report 201311, Zhengzhou University '
        "and Nanyang Technological University, 2013."
    ),
)
