"""All of a user's suite but its code, as plain data that a store can keep."""

import functools
import json
from dataclasses import asdict, dataclass, replace
from typing import Self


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
    maximize: bool = False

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
            "its steps": (self.steps, other.steps),
            "whether it is maximised": (self.maximize, other.maximize),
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
