"""CEC 2015 learning-based: 15 functions on CEC 2014's formulas. See docs/cec2015-learning.md."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cecbench.suites._constants import Constants
from cecbench.suites._rules import Complexity
from cecbench.suites._spec import COMPOSITION, HYBRID, Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014
from cecbench.suites.bound._formulas import Composition

_DIMS = (2, 10, 30, 50, 100)
_PERMUTED = (6, 7, 8, 10, 13)
#: The checkpoints, in ten-thousandths of the budget.
_SHARES = (1, 10, 100, 200, 300, 400, 500, *range(1000, 10_001, 1000))
#: For F1 to F8: the function of CEC 2014 that each is.
_SIMPLE = (1, 2, 5, 9, 11, 17, 19, 21)
#: For the others: the functions of CEC 2014, the sigmas, the lambdas and the biases.
_COMPOSITIONS: dict[int, tuple[tuple[Any, ...], ...]] = {
    9: ((10, 9, 14), (20, 20, 20), (1, 1, 1), (0, 200, 100)),
    10: ((17, 19, 21), (10, 30, 50), (1, 1, 1), (0, 200, 100)),
    11: ((14, 9, 11, 6, 1), (10, 10, 10, 20, 20), (10, 10, 2.5, 25, 1e-6), (0, 100, 200, 400, 300)),
    12: (
        (11, 9, 1, 16, 13),
        (10, 20, 20, 30, 30),
        (2.5, 10, 1e-6, 10, 10),
        (0, 100, 200, 200, 100),
    ),
    13: ((21, 9, 17, 11, 16), (10, 10, 10, 20, 20), (1, 10, 1, 2.5, 10), (200, 400, 300, 100, 0)),
    14: (
        (13, 15, 11, 16, 1, 2, 9),
        (10, 20, 30, 40, 50, 50, 50),
        (10, 2.5, 2.5, 10, 1e-6, 1e-6, 10),
        (0, 100, 400, 200, 300, 400, 300),
    ),
    15: (
        (9, 6, 13, 11, 4, 14, 12, 16, 15, 5),
        (10, 10, 20, 20, 30, 30, 40, 40, 50, 50),
        (0.1, 0.25, 0.1, 0.025, 1e-3, 0.1, 1e-5, 10, 0.025, 1e-3),
        (300, 500, 300, 100, 400, 200, 400, 0, 100, 200),
    ),
}


def _dims(number: int) -> tuple[int, ...]:
    return _DIMS[1:] if number in _PERMUTED else _DIMS


def _simple(number: int, of_2014: int) -> Spec:
    spec = cec2014.SPECS[of_2014 - 1]
    name = f"Hybrid {number - 5}" if spec.category == HYBRID else spec.name
    return replace(spec, number=number, name=name, f_opt=100 * number, dims=_dims(number))


def _composition(number: int) -> Spec:
    functions, sigmas, lambdas, biases = _COMPOSITIONS[number]
    formulas: list[Any] = [cec2014.SPECS[each - 1].formula for each in functions]
    return Spec(
        number,
        f"Composition {number - 8}",
        COMPOSITION,
        100 * number,
        Composition(formulas, sigmas, lambdas, biases),
        _dims(number),
        minimiser=lambda at: at.component(biases.index(0)).centre,
    )


SPECS = (
    *(_simple(n, each) for n, each in enumerate(_SIMPLE, 1)),
    *map(_composition, _COMPOSITIONS),
)


def _arrays(files: Mapping[str, bytes]) -> dict[str, NDArray[Any]]:
    def rows(name: str, *shape: int) -> NDArray[Any]:
        """The files often have more numbers than are used."""
        return np.array(files[name].split()[: np.prod(shape)], dtype=float).reshape(shape)

    found = {}
    for n in range(1, len(SPECS) + 1):
        count = len(_COMPOSITIONS[n][0]) if n in _COMPOSITIONS else 1
        for k, centre in enumerate(rows(f"shift_data_{n}.txt", count, 100)):
            found[f"centre-{n}-{k}"] = centre
        for dim in _dims(n):
            for k, matrix in enumerate(rows(f"M_{n}_D{dim}.txt", count, dim, dim)):
                found[f"matrix-{n}-{k}-{dim}"] = matrix
            if n in _PERMUTED:
                for k, order in enumerate(rows(f"shuffle_data_{n}_D{dim}.txt", count, dim)):
                    found[f"order-{n}-{k}-{dim}"] = order.astype(int) - 1
    return found


SUITE = SuiteSpec(
    "cec2015-learning",
    "CEC 2015 learning-based real-parameter optimization",
    SPECS,
    replace(
        cec2014.RULES,
        checkpoints=lambda _dim, budget: tuple(max(1, budget * k // 10_000) for k in _SHARES),
        keeps_to_box=True,
        complexity=Complexity(1, _DIMS[1:], start="counter"),
    ),
    constants=Constants(
        "cec2015-learning",
        "P-N-Suganthan/CEC2015-Learning-Based/244ce94f90a407fb928730d64734c3385670560c/"
        "cec15-c-code.zip",
        1_994_072,
        r"input_data/(M|shift_data|shuffle_data)_\d+(_D\d+)?\.txt",
        "7bfaa72a3a56fbeab05d5983bcdf03247bdb327005040affb815543f595a9d3e",
        _arrays,
    ),
    citation=(
        'J. J. Liang, B. Y. Qu, P. N. Suganthan and Q. Chen, "Problem Definitions and Evaluation '
        "Criteria for the CEC 2015 Competition on Learning-based Real-Parameter Single Objective "
        'Optimization", technical report 201411A, Zhengzhou University and Nanyang Technological '
        "University, 2014."
    ),
)
