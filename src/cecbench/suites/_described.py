"""Make the suite that a description gives. Pickled results name this module."""

import functools
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np

from cecbench.common import budget_at
from cecbench.runtime import Routine
from cecbench.suites._description import Description as Description
from cecbench.suites._description import Row as Row
from cecbench.suites._rules import BORROWED_COMPLEXITY, USUAL_EVALUATIONS_A_VARIABLE, Rules
from cecbench.suites._spec import Site, Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014

#: The code of a suite's functions, by number and dimension.
Routines = Mapping[tuple[int, int], Routine]
#: The name of a problem that was given none, and whose objective has none to lend.
UNNAMED = "problem"


class SuiteName(str):
    """The name of a defined suite, which leads to the suite as a built-in name does.

    Functions, records and results hold their suite's name. Since no table of the process knows
    a defined suite, its name brings it along. A pickle keeps the description, but not the code.
    """

    benchmark: SuiteSpec
    description: Description

    def __reduce__(self) -> tuple[Any, ...]:
        return name_from_json, (self.description.json,)

    def __deepcopy__(self, _memo: object) -> Self:
        return self


def _spec(rows: Mapping[int, Row], routines: Routines) -> Spec:
    """The function of one number, from its rows by dimension."""

    def routine(at: Site) -> Routine:
        if (first.number, at.dim) not in routines:
            raise ValueError(
                f"the results describe {first.name!r}, but do not hold its code; "
                "import the problem to evaluate it"
            )
        return routines[first.number, at.dim]

    def at_dim(spec: Spec, dim: int) -> Spec:
        row = rows[dim]
        return replace(
            spec,
            f_opt=-row.f_opt if row.maximize and row.f_opt else row.f_opt,
            maximize=row.maximize,
            box=(row.lower, row.upper),
            constrained=row.constrained,
            steps=row.steps,
            minimiser=lambda _at: None if row.x_opt is None else np.array(row.x_opt),
        )

    first = rows[min(rows)]
    category = "constrained" if first.constrained else "bound-constrained"
    spec = Spec(first.number, first.name, category, None, routine, sorted(rows), at_dim=at_dim)
    return at_dim(spec, first.dim)


def described(description: Description, routines: Routines) -> SuiteSpec:
    """The suite of a description. Those functions that are given a routine can be evaluated."""
    by_number: defaultdict[int, dict[int, Row]] = defaultdict(dict)
    for row in description.rows:
        by_number[row.number][row.dim] = row
    dims = sorted({row.dim for row in description.rows})
    budget = description.budget or f"{USUAL_EVALUATIONS_A_VARIABLE}D"
    rules = Rules(
        budgets={dim: budget_at(budget, dim) for dim in dims},
        any_budget=description.budget is None,
        runs=description.runs,
        any_runs=[row.name for row in description.rows] == [description.name],  # a lone problem
        checkpoints=cec2014.RULES.checkpoints,
        target=-math.inf,
        solved_as=None,
        tables=("designs", "measures"),
        is_competition=False,
        keeps_to_box=True,
        is_applied=True,
        has_own_units=True,
        complexity=BORROWED_COMPLEXITY,
    )
    name = SuiteName(description.name)
    name.description = description
    name.benchmark = SuiteSpec(
        name,
        description.title or description.name,
        [_spec(by_number[number], routines) for number in range(1, len(by_number) + 1)],
        rules,
        citation=description.citation,
        description=description,
    )
    return name.benchmark


@functools.lru_cache(maxsize=32)
def name_from_json(text: str) -> str:
    """The name of the suite that a description's JSON gives. Pickles refer to this function."""
    description = Description.of_json(text)
    if description.name == "engineering":  # release 0.3 described it as it did a user's
        return description.name
    return described(description, {}).name
