"""Write runs to a store and read them back."""

import contextlib
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from cecbench.campaign._execute import Failed, Finished
from cecbench.campaign._plan import Settings, Task
from cecbench.campaign._schema import check_header, connect
from cecbench.campaign._specs import Optimizer
from cecbench.kernels._layout import Array
from cecbench.recorder import Record
from cecbench.suites._years import Case

_SCALARS = (
    *("budget", "evaluations", "stop", "best_f", "best_error", "first_error"),
    *("accuracy_evaluations", "out_of_bounds"),
)
_ARRAYS = ("checkpoints", "errors", "best_x", "trace")


@dataclass(frozen=True)
class StoredRun:
    """A row of `runs` or `failures`, with its optimizer's. Arrays stay packed until asked for."""

    row: sqlite3.Row

    def __getitem__(self, column: str) -> Any:
        return self.row[column]

    @property
    def case(self) -> Case:
        """Its problem."""
        return Case(*(self[name] for name in Case._fields))

    def array(self, column: str) -> Array:
        """One of its arrays, flat."""
        return np.frombuffer(self[column], "<f8")

    @property
    def record(self) -> Record:
        """The record as the recorder gave it."""
        return Record(
            **{name: self[name] for name in ("suite", "number", "dim", *_SCALARS)},
            variant=self["variant"] or None,
            official=bool(self["official"]),
            strict_bounds=bool(self["strict_bounds"]),
            checkpoints=tuple(map(int, self.array("checkpoints"))),
            errors=tuple(self.array("errors").tolist()),
            best_x=self["best_x"] and tuple(self.array("best_x").tolist()),
            trace=tuple(
                (int(n), error) for n, error in self.array("trace").reshape(-1, 2).tolist()
            ),
        )


def read(path: Path) -> tuple[list[StoredRun], list[StoredRun]]:
    """The finished and the failed runs at one moment, also while a campaign writes."""
    with connect(path) as connection:
        connection.execute("BEGIN")
        select = (
            "SELECT t.*, label, suite, spec, strict_bounds{} JOIN optimizers o ON o.id = optimizer"
        )
        order = " ORDER BY optimizer, dim, variant, number, run"
        sources = (
            ", versions FROM runs t JOIN environments e ON e.id = environment",
            " FROM failures t",
        )
        finished, failed = (
            list(map(StoredRun, connection.execute(select.format(source) + order)))
            for source in sources
        )
    return finished, failed


class Store:
    """The coordinator's hold on one suite in a store. Get one from `writing`."""

    def __init__(self, connection: sqlite3.Connection, path: Path, suite: str) -> None:
        self._db, self._path, self._suite = connection, path, suite
        self._ids: dict[str, int] = {}

    def _has(self, table: str, optimizer: int) -> bool:
        return bool(
            self._db.execute(f"SELECT 1 FROM {table} WHERE optimizer = ?", (optimizer,)).fetchone()
        )

    def _compare(self, stored: sqlite3.Row, wanted: dict[str, Any], edited: bool) -> str | None:
        """Refuse a conflict. An edit to the code may be the cure for failed runs, so note that."""
        label = f"{stored['label']!r} in {self._path}"
        shown = {None: "the official one"}
        if differences := [
            f"{name} is {shown.get(stored[name], stored[name])} there and "
            f"{shown.get(value, value)} here"
            for name, value in wanted.items()
            if name != "code" and stored[name] != value
        ]:
            raise ValueError(
                f"the settings conflict with those of {label}: {'; '.join(differences)}. "
                "Use another label or another store"
            )
        if stored["code"] == wanted["code"] or "" in (stored["code"], wanted["code"]):
            return None
        if not edited and not self._has("failures", stored["id"]):
            raise ValueError(
                f"the code of {label} has changed since its runs were stored. Use another label "
                "or another store, or --accept-edit if the change cannot alter a result"
            )
        return f"the code of {label} has changed; the runs that its earlier code finished are kept"

    def enrol(self, optimizers: Sequence[Optimizer], settings: Settings, edited: bool) -> list[str]:
        """Enter all the optimizers or none, and give any warnings."""
        notes = []
        with self._db:
            for optimizer in optimizers:
                wanted = {"spec": optimizer.spec, "code": optimizer.code, **asdict(settings)}
                key = {"label": optimizer.label, "suite": self._suite}
                query = "SELECT * FROM optimizers WHERE label = :label AND suite = :suite"
                stored = self._db.execute(query, key).fetchone()
                if stored and self._has("runs", stored["id"]):
                    notes.append(self._compare(stored, wanted, edited))
                row = {"id": stored["id"] if stored else None, **key, **wanted}
                self._ids[optimizer.label] = self._put("optimizers", row, "INSERT OR REPLACE")
        return [note for note in notes if note]

    def _put(self, table: str, row: dict[str, Any], verb: str = "INSERT") -> int:
        statement = f"{verb} INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        return self._db.execute(statement, tuple(row.values())).lastrowid or 0

    def finished(
        self, label: str, case: Case, runs: int, columns: str = "run"
    ) -> list[sqlite3.Row]:
        """Some columns of the finished runs among the first few of a case."""
        where = "optimizer = ? AND dim = ? AND variant = ? AND number = ? AND run <= ?"
        query = f"SELECT {columns} FROM runs WHERE {where}"
        return self._db.execute(query, (self._ids[label], *case[1:], runs)).fetchall()

    def add(self, task: Task, outcome: Finished | Failed) -> None:
        """Store a run in one transaction. Storing it twice changes nothing."""
        case = task.case
        key = {"optimizer": self._ids[task.optimizer.label], "dim": case.dim}
        row = {**key, "variant": case.variant, "number": case.number, "run": task.run}
        with self._db:
            where = " AND ".join(f"{name} = :{name}" for name in row)
            self._db.execute(f"DELETE FROM failures WHERE {where}", row)
            row["seed"] = task.seed
            if isinstance(outcome, Failed):
                self._put("failures", row | asdict(outcome))
                return
            self._put("environments", {"versions": outcome.versions}, "INSERT OR IGNORE")
            query = "SELECT id FROM environments WHERE versions = ?"
            (row["environment"],) = self._db.execute(query, (outcome.versions,)).fetchone()
            row |= {"code": task.optimizer.code, "seconds": outcome.seconds}
            row |= {name: getattr(outcome.record, name) for name in ("official", *_SCALARS)}
            for name in _ARRAYS:
                values = getattr(outcome.record, name)
                row[name] = None if values is None else np.array(values, "<f8").tobytes()
            self._put("runs", row, "INSERT OR REPLACE")


@contextlib.contextmanager
def writing(path: Path, suite: str) -> Iterator[Store]:
    """Open or create a store that no other campaign is using. The lock dies with its process."""
    if path.exists():
        check_header(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(f"{path.resolve()}.lock").acquire(blocking=False)
    except filelock.Timeout:
        raise OSError(f"{path} is in use by another campaign; wait, or use another store") from None
    with lock, connect(path, create=True) as connection:
        yield Store(connection, path, suite)
