"""What a suite's plan consists of. Unlike `plans`, this imports without torch."""

import os
from collections.abc import Iterator
from itertools import product

import numpy as np

import cecbench
from cecbench_nevergrad._function import CECFunction


def experiments(suite: str, seed: int | None) -> Iterator[tuple[CECFunction, str, int | None]]:
    """The function, the optimizer and the seed of each experiment.

    Seeds are plain ints: nevergrad's own generator gives NumPy's, which `random.seed` refuses.
    """
    optimizers = os.environ.get("CECBENCH_OPTIMIZERS", "CMA,TwoPointsDE,PSO,OnePlusOne").split(",")
    budget = int(text) if (text := os.environ.get("CECBENCH_BUDGET")) else None
    kind, found, rng = (
        CECFunction.of_suite(suite),
        cecbench.suite(suite),
        np.random.default_rng(seed),
    )
    for dim in found.dims:
        for f, optimizer in product(found.functions(dim), optimizers):
            function = kind(f.number, dim, variant=f.variant, budget=budget)
            yield function, optimizer.strip(), None if seed is None else int(rng.integers(2**31))
