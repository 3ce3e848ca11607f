"""Read the runs of a store."""

import sqlite3
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.recorder import Record
from cecbench.store._opening import connect
from cecbench.store._schema import SCALARS, columns_of
from cecbench.suites import Case


@dataclass(frozen=True)
class StoredRun:
    """A row of `runs` or `failures`, with its optimizer's. Arrays stay packed until asked for."""

    row: sqlite3.Row | dict[str, Any]

    @classmethod
    def of_record(cls, record: Record, label: str, run: int) -> "StoredRun":
        """A run from a user's own loop, of which only the record is known."""
        row = {name: getattr(record, name) for name in ("suite", "number", "dim", "strict_bounds")}
        row |= dict.fromkeys(("seed", "root_seed", "seconds")) | dict.fromkeys(
            ("spec", "code", "versions"), ""
        )
        return cls(
            row | columns_of(record) | {"variant": record.variant or "", "label": label, "run": run}
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self.row),)

    def __getitem__(self, column: str) -> Any:
        return self.row[column]

    @property
    def case(self) -> Case:
        """Its problem."""
        return Case(*(self[name] for name in Case._fields))

    @property
    def note(self) -> str:
        """What was noted about a finished run, a line each. Format 1 has no notes."""
        return str(self["note"]) if "note" in self.row.keys() else ""  # noqa: SIM118 (no mapping)

    @property
    def is_empty(self) -> bool:
        """Whether a finished run has no finite value, as format 1 allowed."""
        return self["best_x"] is None

    @property
    def digit_counts(self) -> Array:
        """The evaluation that first had each digit, or infinity; empty where digits don't count."""
        return self.array("digit_evaluations") if self.case.benchmark.rules.digits else np.empty(0)

    def array(self, column: str) -> Array:
        """One of its arrays, flat."""
        return np.frombuffer(self[column], "<f8")

    @property
    def record(self) -> Record:
        """The record as the recorder gave it."""
        return Record(
            **{name: self[name] for name in ("suite", "number", "dim", *SCALARS)},
            variant=self["variant"] or None,
            official=bool(self["official"]),
            strict_bounds=bool(self["strict_bounds"]),
            checkpoints=tuple(map(int, self.array("checkpoints"))),
            errors=tuple(self.array("errors").tolist()),
            best_x=self["best_x"] and tuple(self.array("best_x").tolist()),
            digit_evaluations=tuple(int(n) if n < np.inf else None for n in self.digit_counts),
            trace=tuple(
                (int(n), error) for n, error in self.array("trace").reshape(-1, 2).tolist()
            ),
        )


def read(
    path: Path, suite: str | None = None, labels: Collection[str] | None = None
) -> tuple[list[StoredRun], list[StoredRun]]:
    """The finished and the failed runs at one moment, also while a campaign writes.

    With a suite or some labels, only those are read.
    """
    with connect(path) as connection:
        connection.execute("BEGIN")
        chosen = [
            str(row["id"])
            for row in connection.execute("SELECT id, label, suite FROM optimizers")
            if suite in (None, row["suite"]) and (labels is None or row["label"] in labels)
        ]
        select = (
            "SELECT t.*, label, suite, spec, o.seed AS root_seed, strict_bounds{} "
            "JOIN optimizers o ON o.id = optimizer"
        )
        order = f" WHERE optimizer IN ({', '.join(chosen)})"
        order += " ORDER BY optimizer, dim, variant, number, run"
        sources = (
            ", versions FROM runs t JOIN environments e ON e.id = environment",
            " FROM failures t",
        )
        finished, failed = (
            list(map(StoredRun, connection.execute(select.format(source) + order)))
            for source in sources
        )
    return finished, failed
