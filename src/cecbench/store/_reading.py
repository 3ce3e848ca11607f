"""Read the runs of a store. Pickled results name `StoredRun` in this module."""

import functools
import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from cecbench.common import Array
from cecbench.record import Parts, Record, is_feasible, is_result, parts_from_values
from cecbench.store._opening import connect, reading
from cecbench.store._schema import BLOBS, NOT_KNOWN, SCALARS, columns_of
from cecbench.store._suites import Version, joined_name, versions
from cecbench.suites import Case, Description, Row

_USUAL_POPULATION, _MEMBERS_A_VARIABLE = 100, 20
#: The columns that hold packed arrays or JSON.
_PACKED = (*BLOBS, "logs", "measures")


def _pairs(rows: Array) -> tuple[tuple[int, float], ...]:
    return tuple((int(count), value) for count, value in rows.tolist())


class StoredRun:
    """A finished or a failed run, with its optimizer's settings. See docs/store.md for the columns.

    A pickle holds the arguments. An attribute has a default where old pickles lack its column.

    Args:
        row: The columns. Arrays stay packed until they are asked for.
        suite: For a defined suite, its name, which leads to the suite as the store has it now.
        version: For a defined suite, its description when this run was made.
    """

    label: str
    suite: str
    number: int
    dim: int
    variant: str
    run: int
    #: These three are None for a record from a user's own loop.
    seed: int | None
    root_seed: int | None
    seconds: float | None
    cpu_seconds: float | None = None
    spec: str
    settings: str = ""
    strict_bounds: bool

    # Only a failed run has these.
    cause: str
    details: str

    # Only a finished run has these.
    code: str
    versions: str
    note: str = ""
    budget: int
    evaluations: int
    stop: Literal["budget", "target", "quit"]
    official: bool
    best_f: float
    best_error: float
    first_error: float
    accuracy_evaluations: int | None
    out_of_bounds: int
    nan_evaluations: int = 0
    first_feasible: int | None = None
    largest_batch: int = 0

    def __init__(
        self,
        row: Mapping[str, Any] | sqlite3.Row,
        suite: str = "",
        version: Description | None = None,
    ) -> None:
        columns = vars(self)
        columns.update(dict(row))
        for name in ("seed", "root_seed", "seconds"):
            if columns.get(name) == NOT_KNOWN:
                columns[name] = None
        self._packed = {name: columns.pop(name) for name in _PACKED if name in columns}
        self._arguments = row, suite, version
        self.suite, self._description = suite or self.suite, version

    @classmethod
    def of_record(cls, record: Record, label: str, run: int) -> "StoredRun":
        """A run from a user's own loop, of which only the record is known."""
        row = {name: getattr(record, name) for name in ("number", "dim", "problem")}
        row |= dict.fromkeys(("seed", "root_seed", "seconds"))
        row |= dict.fromkeys(("spec", "code", "versions"), "")
        row |= {"suite": str(record.suite), "variant": record.variant or ""}
        return cls(row | {"label": label, "run": run} | columns_of(record), record.suite)

    @property
    def columns(self) -> dict[str, Any]:
        """The row from which it was made."""
        return dict(self._arguments[0])

    def __reduce__(self) -> tuple[Any, ...]:
        row, *rest = self._arguments
        return type(self), (dict(row), *rest)

    @functools.cached_property
    def case(self) -> Case:
        """Its problem."""
        return Case(self.suite, self.dim, self.variant, self.number)

    @property
    def function_row(self) -> Row | None:
        """For a defined suite, its function as it was when this run was made."""
        description = self._description or self.case.benchmark.description
        return description.by_key.get((self.number, self.dim)) if description else None

    @functools.cached_property
    def problem(self) -> str:
        """The identity of a user's problem when this run was made; "" if there is none."""
        row = self.function_row
        return row.code if row else ""

    def _array(self, column: str) -> Array:
        return np.frombuffer(self._packed.get(column) or b"", "<f8")

    @property
    def checkpoints(self) -> tuple[int, ...]:
        """The evaluation counts at which its errors were taken."""
        return tuple(map(int, self._array("checkpoints")))

    @property
    def errors(self) -> Array:
        """The raw error at each checkpoint."""
        return self._array("errors")

    @property
    def best_x(self) -> Array | None:
        """The best point, or None if none had a finite value."""
        return None if self._packed["best_x"] is None else self._array("best_x")

    @property
    def trace(self) -> Array:
        """Rows of an evaluation and the error that it improved to."""
        return self._array("trace").reshape(-1, 2)

    @property
    def digit_counts(self) -> Array:
        """The evaluation that first had each digit, or infinity; empty where digits don't count."""
        return self._array("digit_evaluations")

    @property
    def logs(self) -> dict[str, list[list[float]]]:
        """What its optimizer has logged: for each name, pairs of an evaluation and a value."""
        return dict(json.loads(self._packed.get("logs") or "{}"))

    @property
    def measures(self) -> dict[str, float]:
        """Its problem's measures at its best point."""
        return dict(json.loads(self._packed.get("measures") or "{}"))

    @property
    def _kept_parts(self) -> Parts | None:
        if self._packed.get("costs") is None:
            return None
        names = "costs", "violations", "trace_violations"
        costs, violations, trace = (tuple(self._array(name).tolist()) for name in names)
        unmet = tuple(map(tuple, self._array("unmet").reshape(-1, 4).astype(int).tolist()))
        return Parts(costs, violations, self.first_feasible, trace, unmet)

    @property
    def parts(self) -> Parts:
        """Its costs and violations."""
        return self._kept_parts or parts_from_values(
            self.case, self.errors, self.best_f, self.trace
        )

    @property
    def quit_early(self) -> bool:
        """Whether its optimizer left enough of the budget for another population.

        That is its largest batch. Single points do not show it, so then it is a plausible size.
        """
        plausible = min(
            max(_USUAL_POPULATION, _MEMBERS_A_VARIABLE * self.dim), self.evaluations / 9
        )
        batch = min(self.largest_batch, self.evaluations / 2)  # a lone batch is no population
        population = batch if self.largest_batch > 1 else plausible
        return self.stop == "quit" and self.budget - self.evaluations > population

    @functools.cached_property
    def is_outside(self) -> bool:
        """Whether its best point lies outside the bounds."""
        x = self.best_x if self.out_of_bounds else None
        return x is not None and not self.case.holds(x)

    @property
    def is_feasible(self) -> bool:
        """Whether its best point is a solution of its problem."""
        return is_feasible(self.case, self.best_f, self.best_x if self.is_outside else None)

    @property
    def is_void(self) -> bool:
        """Whether a finished run is no result, as format 1 and users' own loops allow."""
        return not is_result(self.case, self.evaluations, self.best_f)

    @property
    def record(self) -> Record:
        """The record as the recorder gave it."""
        x = self.best_x
        return Record(
            **{name: getattr(self, name) for name in ("number", "dim", "problem", *SCALARS)},
            suite=self.suite,
            feasible=self.is_feasible,
            nan_evaluations=self.nan_evaluations,
            measures=tuple(self.measures.items()),
            parts=self._kept_parts,
            logs=tuple(
                (name, tuple((int(n), value) for n, value in points))
                for name, points in self.logs.items()
            ),
            variant=self.variant or None,
            official=bool(self.official),
            strict_bounds=bool(self.strict_bounds),
            checkpoints=self.checkpoints,
            errors=tuple(self.errors.tolist()),
            best_x=None if x is None else tuple(x.tolist()),
            digit_evaluations=tuple(int(n) if n < np.inf else None for n in self.digit_counts),
            trace=_pairs(self.trace),
            crossings=_pairs(self._array("crossings").reshape(-1, 2)),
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
    with reading(path) as connection:
        chosen = ", ".join(
            str(row["id"])
            for row in connection.execute("SELECT id, label, suite FROM optimizers")
            if suite in (None, row["suite"]) and (labels is None or row["label"] in labels)
        )
        columns = "t.*, label, suite, spec, settings, o.seed AS root_seed"
        rest = f"""JOIN optimizers o ON o.id = optimizer WHERE optimizer IN ({chosen})
            ORDER BY optimizer, dim, variant, number, run"""
        finished = connection.execute(
            f"SELECT {columns}, versions FROM runs t JOIN environments e ON e.id = environment "
            f"{rest}"
        ).fetchall()
        failed = connection.execute(
            f"SELECT {columns}, strict_bounds FROM failures t {rest}"
        ).fetchall()
        runs = _with_suites(finished + failed, versions(connection))
    return runs[: len(finished)], runs[len(finished) :]


def labels_in(path: Path) -> list[str]:
    """All labels of a store, in any suite, in the order in which they first came."""
    with connect(path) as connection:
        rows = connection.execute("SELECT label FROM optimizers GROUP BY label ORDER BY min(id)")
        return [row["label"] for row in rows]
