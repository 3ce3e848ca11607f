"""Write runs to a store."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from cecbench.recorder import Record
from cecbench.store._schema import ARRAYS, SCALARS, check_header, connect, migrate
from cecbench.suites import Case

#: Format 1 may hold runs with no finite value. They count as missing, and are done again.
_SOUND = "best_x IS NOT NULL"


@dataclass(frozen=True)
class Entrant:
    """A row of `optimizers`: a label, and what all its runs of one suite have in common."""

    label: str
    spec: str
    code: str
    budget: int | None
    seed: int
    strict_bounds: bool
    uses: str = ""


@dataclass(frozen=True)
class Finished:
    """A run that ended by the protocol or by its optimizer's choice."""

    record: Record
    seconds: float
    versions: str
    note: str = ""


@dataclass(frozen=True)
class Failed:
    """A run that did not. The cause is one line, and the details may be a traceback."""

    cause: str
    details: str = ""


class Store:
    """A writer's hold on one suite in a store. Get one from `writing`."""

    def __init__(self, connection: sqlite3.Connection, path: Path, suite: str) -> None:
        self._db, self.path, self._suite = connection, path, suite

    def _row(self, label: str) -> Any:
        query = "SELECT * FROM optimizers WHERE label = ? AND suite = ?"
        return self._db.execute(query, (label, self._suite)).fetchone()

    def _has(self, table: str, label: str, condition: str = "1") -> bool:
        row, query = self._row(label), f"SELECT 1 FROM {table} WHERE optimizer = ? AND {condition}"
        return bool(row and self._db.execute(query, (row["id"],)).fetchone())

    def _put(self, table: str, row: dict[str, Any], verb: str = "INSERT") -> None:
        statement = f"{verb} INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        self._db.execute(statement, tuple(row.values()))

    def entrant(self, label: str) -> Entrant | None:
        """What a label's finished runs were made with, if it has any."""
        if not self._has("runs", label, _SOUND):
            return None
        row = dict(self._row(label))
        return Entrant(**{f.name: row[f.name] for f in fields(Entrant) if f.name in row})

    def has_failures(self, label: str) -> bool:
        """Whether runs under this label have failed."""
        return self._has("failures", label)

    def enrol(self, entrants: Iterable[Entrant]) -> None:
        """Enter all these or none, in place of those with the same labels."""
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            migrate(self._db)
            for entrant in entrants:
                stored = self._row(entrant.label)
                row = {"id": stored and stored["id"], "suite": self._suite, **asdict(entrant)}
                if stored and not self._has("runs", entrant.label, _SOUND):
                    self._db.execute("DELETE FROM runs WHERE optimizer = ?", (stored["id"],))
                self._put("optimizers", row, "INSERT OR REPLACE")

    def finished(
        self, label: str, case: Case, runs: int, columns: str = "run"
    ) -> list[sqlite3.Row]:
        """Some columns of the finished runs among the first few of a case."""
        where = "optimizer = ? AND dim = ? AND variant = ? AND number = ? AND run <= ?"
        query = f"SELECT {columns} FROM runs WHERE {where} AND {_SOUND}"
        return self._db.execute(query, (self._row(label)["id"], *case[1:], runs)).fetchall()

    def add(self, label: str, case: Case, run: int, seed: int, outcome: Finished | Failed) -> None:
        """Store a run of an enrolled label in one transaction. Storing it twice changes nothing."""
        entrant = self._row(label)
        key = {"optimizer": entrant["id"], "dim": case.dim}
        row = {**key, "variant": case.variant, "number": case.number, "run": run}
        with self._db:
            where = " AND ".join(f"{name} = :{name}" for name in row)
            self._db.execute(f"DELETE FROM failures WHERE {where}", row)
            row["seed"] = seed
            if isinstance(outcome, Failed):
                self._db.execute(f"DELETE FROM runs WHERE {where} AND NOT {_SOUND}", row)
                self._put("failures", row | asdict(outcome))
                return
            self._put("environments", {"versions": outcome.versions}, "INSERT OR IGNORE")
            query = "SELECT id FROM environments WHERE versions = ?"
            (row["environment"],) = self._db.execute(query, (outcome.versions,)).fetchone()
            row |= {"code": entrant["code"], "seconds": outcome.seconds, "note": outcome.note}
            row |= {name: getattr(outcome.record, name) for name in ("official", *SCALARS)}
            for name in ARRAYS:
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
