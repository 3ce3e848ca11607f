"""Suites that users define. All of one but its code is plain data, which a store can keep."""

import functools
import json
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from cecbench.common import budget_at
from cecbench.runtime import Routine
from cecbench.suites import _cec2014 as cec2014
from cecbench.suites._rules import BORROWED_COMPLEXITY, USUAL_EVALUATIONS_A_VARIABLE, Rules
from cecbench.suites._spec import Benchmark, Site, Spec

#: The code of a suite's functions, by number and dimension.
Routines = Mapping[tuple[int, int], Routine]


@dataclass(frozen=True)
class Row:
    """One function at one dimension.

    Attributes:
        steps: For each variable, the step to which the function rounds it, or 0.
        code: The digest of its code and its data, once a campaign has taken one.
    """

    number: int
    name: str
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    f_opt: float | None = None
    x_opt: tuple[float, ...] | None = None
    constrained: bool = False
    steps: tuple[float, ...] = ()
    code: str = ""

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def key(self) -> tuple[int, int]:
        """Its number and its dimension."""
        return self.number, self.dim

    def has_other_code(self, other: "Row") -> bool:
        """Whether their code or data are known to differ. Format 4 has shorter digests."""
        return len(self.code) == len(other.code) and self.code != other.code

    def differences(self, other: "Row") -> list[str]:
        """What makes the results on another row of the same key incomparable, in words."""
        pairs = {
            "its bounds": ((self.lower, self.upper), (other.lower, other.upper)),
            "its optimum": (self.f_opt, other.f_opt),
            "whether it has constraints": (self.constrained, other.constrained),
        }
        return [what for what, (ours, theirs) in pairs.items() if ours != theirs]


@dataclass(frozen=True)
class Description:
    """A suite. A budget of None means that any will do, and the default is 10000 D."""

    name: str
    rows: tuple[Row, ...]
    budget: int | str | None
    runs: int
    title: str = ""
    citation: str = ""

    @functools.cached_property
    def json(self) -> str:
        """As stores and exports keep it."""
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def of_json(cls, text: str) -> Self:
        """The reverse of `json`."""
        fields = json.loads(text)
        rows = [
            Row(**row | {name: tuple(v) for name, v in row.items() if isinstance(v, list)})
            for row in fields.pop("rows")
        ]
        return cls(rows=tuple(rows), **fields)

    @functools.cached_property
    def by_key(self) -> dict[tuple[int, int], Row]:
        """The rows by number and dimension."""
        return {row.key: row for row in self.rows}

    def conflict(self, row: Row) -> str:
        """Why results on a row of another version do not belong to this suite; "" if they do."""
        name = next((own.name for own in self.rows if own.number == row.number), row.name)
        if name != row.name:
            return f"F{row.number} is {row.name!r} in one and {name!r} in the other"
        found = row.differences(self.by_key.get(row.key, row))
        return f"F{row.number} ({row.name}) differs in {' and '.join(found)}" if found else ""

    def joined(self, earlier: "Description") -> "Description":
        """Itself, with those rows of an earlier version that it lacks and that do not conflict."""
        kept = {row.key: row for row in earlier.rows if not self.conflict(row)}
        return replace(self, rows=tuple(row for _, row in sorted((kept | self.by_key).items())))


class SuiteName(str):
    """The name of a defined suite, which leads to the suite as a built-in name does.

    Functions, records and results hold their suite's name. Since no table of the process knows
    a defined suite, its name brings it along. A pickle keeps the description, but not the code.
    """

    benchmark: Benchmark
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
            f_opt=row.f_opt,
            box=(row.lower, row.upper),
            constrained=row.constrained,
            steps=row.steps,
            minimiser=lambda _at: None if row.x_opt is None else np.array(row.x_opt),
        )

    first = rows[min(rows)]
    category = "constrained" if first.constrained else "bound-constrained"
    spec = Spec(first.number, first.name, category, None, routine, sorted(rows), at_dim=at_dim)
    return at_dim(spec, first.dim)


def described(description: Description, routines: Routines) -> Benchmark:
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
        checkpoints=cec2014.RULES.checkpoints,
        target=-math.inf,
        solved_as=None,
        tables=("designs",),
        is_competition=False,
        keeps_to_box=True,
        is_applied=True,
        complexity=BORROWED_COMPLEXITY,
    )
    name = SuiteName(description.name)
    name.description = description
    name.benchmark = Benchmark(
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
    return described(Description.of_json(text), {}).name
