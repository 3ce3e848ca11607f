"""Read the runs of a store."""

import functools
import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.recorder import Record
from cecbench.runtime import PENALTY
from cecbench.store._opening import connect
from cecbench.store._schema import OPEN_FORMAT, SCALARS, columns_of, format_of
from cecbench.store._suites import Version, joined_name, versions
from cecbench.suites import Case, Description, Row


@dataclass(frozen=True)
class StoredRun:
    """A row of `runs` or `failures`, with its optimizer's. Arrays stay packed until asked for.

    Attributes:
        suite: For a defined suite, its name, which leads to the suite as the store has it now.
        version: For a defined suite, its description when this run was made.
    """

    row: sqlite3.Row | dict[str, Any]
    suite: str = ""
    version: Description | None = None

    @classmethod
    def of_record(cls, record: Record, label: str, run: int) -> "StoredRun":
        """A run from a user's own loop, of which only the record is known."""
        row = {name: getattr(record, name) for name in ("number", "dim", "strict_bounds")}
        row |= dict.fromkeys(("seed", "root_seed", "seconds"))
        row |= dict.fromkeys(("spec", "code", "versions"), "")
        row |= {
            "suite": str(record.suite),
            "variant": record.variant or "",
            "label": label,
            "run": run,
        }
        return cls(row | columns_of(record), record.suite)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self.row), self.suite, self.version)

    def __getitem__(self, column: str) -> Any:
        return self.row[column]

    def get(self, column: str) -> Any:
        """A column that earlier formats lack; None if this row does."""
        try:
            return self.row[column]
        except LookupError:
            return None

    @functools.cached_property
    def case(self) -> Case:
        """Its problem."""
        return Case(self.suite or self["suite"], self["dim"], self["variant"], self["number"])

    @property
    def note(self) -> str:
        """What was noted about a finished run, a line each."""
        return str(self.get("note") or "")

    @property
    def function_row(self) -> Row | None:
        """For a defined suite, its function as it was when this run was made."""
        return self.version.by_key[self["number"], self["dim"]] if self.version else None

    @property
    def is_feasible(self) -> bool:
        """Whether its best point meets all constraints."""
        return bool(self["best_f"] < PENALTY or not self.case.spec.constrained)

    @property
    def is_outside(self) -> bool:
        """Whether its best point lies outside the bounds."""
        could_be = self["out_of_bounds"] > 0 and not self.is_empty
        return could_be and not self.case.holds(self.array("best_x"))

    @property
    def logs(self) -> dict[str, list[list[float]]]:
        """What its optimizer has logged: for each name, pairs of an evaluation and a value."""
        return dict(json.loads(self.get("logs") or "{}"))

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
            **{name: self[name] for name in ("number", "dim", *SCALARS)},
            suite=self.case.suite,
            feasible=self.is_feasible,
            nan_evaluations=self.get("nan_evaluations") or 0,
            logs=tuple(
                (name, tuple((int(n), value) for n, value in points))
                for name, points in self.logs.items()
            ),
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


def _with_suites(rows: list[sqlite3.Row], known: dict[int, Version]) -> list[StoredRun]:
    """The runs, each with the defined suite that all the versions in use form together."""
    if not known:
        return list(map(StoredRun, rows))
    by_name = defaultdict(list)
    for version in sorted({row["version"] for row in rows} - {None}, reverse=True):
        by_name[known[version].description.name].append(known[version].description)
    names = {name: joined_name(descriptions) for name, descriptions in by_name.items()}
    return [
        StoredRun(row, names[row["suite"]], known[row["version"]].description)
        if row["version"]
        else StoredRun(row)
        for row in rows
    ]


def read(
    path: Path, suite: str | None = None, labels: Collection[str] | None = None
) -> tuple[list[StoredRun], list[StoredRun]]:
    """The finished and the failed runs at one moment, also while a campaign writes.

    With a suite or some labels, only those are read.
    """
    with connect(path) as connection:
        connection.execute("BEGIN")
        chosen = ", ".join(
            str(row["id"])
            for row in connection.execute("SELECT id, label, suite FROM optimizers")
            if suite in (None, row["suite"]) and (labels is None or row["label"] in labels)
        )
        columns = "t.*, label, suite, spec, o.seed AS root_seed, strict_bounds"
        if format_of(connection) >= OPEN_FORMAT:
            columns += ", settings"
        rest = f"""JOIN optimizers o ON o.id = optimizer WHERE optimizer IN ({chosen})
            ORDER BY optimizer, dim, variant, number, run"""
        finished = connection.execute(
            f"SELECT {columns}, versions FROM runs t JOIN environments e ON e.id = environment "
            f"{rest}"
        ).fetchall()
        failed = connection.execute(f"SELECT {columns} FROM failures t {rest}").fetchall()
        runs = _with_suites(finished + failed, versions(connection))
    return runs[: len(finished)], runs[len(finished) :]


def labels_in(path: Path) -> list[str]:
    """All labels of a store, in any suite, in the order in which they first came."""
    with connect(path) as connection:
        rows = connection.execute("SELECT label FROM optimizers GROUP BY label ORDER BY min(id)")
        return [row["label"] for row in rows]
