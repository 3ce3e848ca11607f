"""Which runs a campaign consists of, and their seeds."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cecbench.campaign._specs import Optimizer
from cecbench.common import MAX_BUDGET, Numbers, flag, parse_numbers, spans, whole
from cecbench.suites import Benchmark, Case, chosen_variants

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Settings:
    """What must agree among all runs under one label. A budget of None is the official one."""

    budget: int | None
    seed: int
    strict_bounds: bool


@dataclass(frozen=True)
class Task:
    """One run. Runs are counted from 1."""

    optimizer: Optimizer
    settings: Settings
    case: Case
    run: int

    @property
    def budget(self) -> int:
        """Its budget."""
        return self.settings.budget or self.case.benchmark.rules.budget(self.case.dim)

    @property
    def seed(self) -> int:
        """The year's seed, or one derived from the case. All optimizers and variants share it."""
        case, rules = self.case, self.case.benchmark.rules
        if rules.seeds and case.dim in rules.budgets:
            return rules.seeds.seed(case.number, case.dim, self.run)
        key = int(case.suite[3:7]), case.spec.seed_group or case.number, case.dim, self.run
        word = np.random.SeedSequence(self.settings.seed, spawn_key=key).generate_state(1)[0]
        return int(word) % (2**31 - 1) + 1


def cases(
    benchmark: Benchmark,
    dim: Numbers | None,
    functions: Numbers | None,
    variants: str | Iterable[str] | None,
) -> list[Case]:
    """The problems asked for. What is left out takes the competition's value."""
    dims = list(benchmark.rules.budgets) if dim is None else parse_numbers("dim", dim)
    for each in dims:
        if each not in benchmark.dims:
            raise ValueError(
                f"{benchmark.name} has no dimension {each}; choose from {spans(benchmark.dims)}"
            )
    if functions is None:
        pairs = [(d, number) for d in dims for number in benchmark.numbers(d)]
    else:
        pairs = []
        for number in parse_numbers("functions", functions):
            official = [d for d in dims if number in benchmark.numbers(d)]
            for d in official if dim is None and official else dims:
                pairs.append((d, benchmark.spec(number, d).number))
    names = chosen_variants(benchmark, variants)
    return sorted(Case(benchmark.name, d, variant, n) for d, n in pairs for variant in names)


def settings(budget: int | None, seed: int, strict_bounds: bool) -> Settings:
    """Checked settings."""
    return Settings(
        None if budget is None else whole("budget", budget, 1, MAX_BUDGET),
        whole("seed", seed, 0, 2**63 - 1),
        flag("strict_bounds", strict_bounds),
    )
