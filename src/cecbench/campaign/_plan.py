"""Which runs a campaign consists of, and their seeds."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cecbench.campaign._specs import Optimizer
from cecbench.common import (
    Numbers,
    budget_at,
    checked_budget,
    flag,
    parse_numbers,
    spans,
    whole,
)
from cecbench.suites import USUAL_EVALUATIONS_A_VARIABLE, Case, Spec, SuiteSpec, chosen_variants


@dataclass(frozen=True)
class Settings:
    """What must agree among all runs under one label.

    The budget is a number, a multiple of the dimension such as "1000D", or None for the official
    one.
    """

    budget: int | str | None
    seed: int
    strict_bounds: bool

    def budget_of(self, case: Case) -> int:
        """The budget of a run on a problem."""
        return budget_at(self.budget or case.benchmark.rules.budget(case.dim), case.dim)


@dataclass(frozen=True)
class Task:
    """One run. Runs are counted from 1. `problems` is the key of a user's suite's snapshot."""

    optimizer: Optimizer
    settings: Settings
    case: Case
    run: int
    problems: str = ""

    @property
    def budget(self) -> int:
        """Its budget."""
        return self.settings.budget_of(self.case)

    @property
    def seed(self) -> int:
        """The year's seed, or one derived from the case. All optimizers and variants share it."""
        case, found = self.case, self.case.benchmark
        if found.rules.seeds and case.dim in found.rules.budgets:
            return found.rules.seeds.seed(case.number, case.dim, self.run)
        key = found.year, case.spec.seed_group or case.number, case.dim, self.run
        return _derived_seed(self.settings.seed, key)


@functools.lru_cache(maxsize=2**16)
def _derived_seed(root: int, key: tuple[int, ...]) -> int:
    word = np.random.SeedSequence(root, spawn_key=key).generate_state(1)[0]
    return int(word) % (2**31 - 1) + 1


def _dims_of(found: SuiteSpec, spec: Spec, dims: list[int] | None, is_named: bool) -> list[int]:
    """The dimensions at which to run a function, which the user may have named."""
    official = [dim for dim in found.own_dims(spec) if dim not in spec.left_out]
    if dims is None:
        return official or (list(found.rules.budgets) if is_named else [])
    taking_part = [dim for dim in dims if found.takes_part(spec.number, dim)]
    if is_named and not (found.description and taking_part):
        return dims
    return taking_part


def cases(
    found: SuiteSpec,
    dim: Numbers | None,
    functions: Numbers | None,
    variants: str | Iterable[str] | None,
) -> list[Case]:
    """The problems asked for. What is left out takes the competition's value."""
    dims = None if dim is None else parse_numbers("dim", dim)
    for each in set(dims or ()).difference(found.dims):
        raise ValueError(f"{found.name} has no dimension {each}; choose from {spans(found.dims)}")
    named = None if functions is None else parse_numbers("functions", functions)
    names, chosen = chosen_variants(found, variants), []
    for spec in found.specs if named is None else map(found.spec, named):
        own = [name for name in names if spec.has_variant(name)] or (names if named else [])
        for each, variant in itertools.product(_dims_of(found, spec, dims, bool(named)), own):
            found.spec(spec.number, each, variant or None)  # raises if there is none such
            chosen.append(Case(found.name, each, variant, spec.number))
    return sorted(chosen)


def settings(
    chosen: Sequence[Case], budget: int | str | None, seed: int, strict_bounds: bool
) -> Settings:
    """Checked settings. A defined suite's budget is spelt out, since its user may change it."""
    description = chosen[0].benchmark.description
    if budget is None and description:
        budget = description.budget or f"{USUAL_EVALUATIONS_A_VARIABLE}D"
    if budget is not None:
        budget = checked_budget(budget, max(case.dim for case in chosen))
    is_usual = not description and chosen[0].benchmark.rules.is_everywhere(budget)
    return Settings(
        None if is_usual else budget,
        whole("seed", seed, 0, 2**63 - 1),
        flag("strict_bounds", strict_bounds),
    )
