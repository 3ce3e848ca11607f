"""Experiment plans for `python -m nevergrad.benchmark`, one a suite, named as the suite.

The adapter does not import this module, since `nevergrad.benchmark` needs torch and more.
See docs/nevergrad.md.
"""

from collections.abc import Iterator

from nevergrad.benchmark.xpbase import Experiment, registry

from cecbench.adapting import SUITES
from cecbench_nevergrad._experiments import experiments

__all__: list[str] = []


def _register(suite: str) -> None:
    def plan(seed: int | None = None) -> Iterator[Experiment]:
        for function, optimizer, own_seed in experiments(suite, seed):
            yield Experiment(function, optimizer, budget=function.recorder.budget, seed=own_seed)

    registry.register_name(suite, plan)


for _suite in SUITES:
    _register(_suite)
