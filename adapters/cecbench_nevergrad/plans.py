"""Experiment plans for `python -m nevergrad.benchmark`, one a suite, named as the suite.

The adapter does not import this module, since `nevergrad.benchmark` needs torch and more.
See docs/nevergrad.md.
"""

import os
from collections.abc import Iterator
from itertools import product

from nevergrad.benchmark.xpbase import Experiment, create_seed_generator, registry

import cecbench
import cecbench_nevergrad
from cecbench.suites._years import YEARS

__all__: list[str] = []


def _register(name: str) -> None:
    def plan(seed: int | None = None) -> Iterator[Experiment]:
        optimizers = os.environ.get("CECBENCH_OPTIMIZERS", "CMA,TwoPointsDE,PSO,OnePlusOne")
        budget = os.environ.get("CECBENCH_BUDGET")
        kind = getattr(cecbench_nevergrad, f"{name.upper()}Function")
        suite, seeds = cecbench.suite(name), create_seed_generator(seed)
        for dim in suite.dims:
            for f, optimizer in product(suite.functions(dim), optimizers.split(",")):
                function = kind(f.number, dim, variant=f.variant, budget=budget and int(budget))
                drawn = next(seeds)  # a NumPy integer, which `random.seed` refuses
                yield Experiment(
                    function,
                    optimizer.strip(),
                    budget=function.recorder.budget,
                    seed=None if drawn is None else int(drawn),
                )

    registry.register_name(name, plan)


for _name in YEARS:
    _register(_name)
