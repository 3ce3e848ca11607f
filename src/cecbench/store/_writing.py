"""Write runs to a store."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from cecbench.recorder import Record
from cecbench.store._schema import SOUND, columns_of, environment, exclusive, migrate, put
from cecbench.suites import Case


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

    @classmethod
    def of_row(cls, row: sqlite3.Row) -> "Entrant":
        """From a row of any format."""
        columns = dict(row)
        return cls(**{f.name: columns[f.name] for f in fields(cls) if f.name in columns})

    def differences(self, other: "Entrant") -> list[tuple[str, object, object]]:
        """The settings in which another differs, with this one's value and its own."""
        pairs = (
            (n, getattr(self, n), getattr(other, n))
            for n in ("spec", "budget", "seed", "strict_bounds")
        )
        return [
            (name, *("the official one" if value is None else value for value in values))  # type: ignore[misc]
            for name, *values in pairs
            if values[0] != values[1]
        ]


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

    def entrant(self, label: str) -> Entrant | None:
        """What a label's finished runs were made with, if it has any."""
        if not self._has("runs", label, SOUND):
            return None
        return Entrant.of_row(self._row(label))

    def count(self, label: str) -> int:
        """The runs under a label, finished or failed."""
        row, query = self._row(label), "SELECT count(*) FROM {} WHERE optimizer = ?"
        tables = ("runs", "failures") if row else ()
        return sum(self._db.execute(query.format(t), (row["id"],)).fetchone()[0] for t in tables)

    def has_failures(self, label: str) -> bool:
        """Whether runs under this label have failed."""
        return self._has("failures", label)

    def enrol(self, entrants: Iterable[Entrant], *, afresh: bool = False) -> None:
        """Enter all these or none, in place of those with the same labels; afresh, without runs."""
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            migrate(self._db)
            for entrant in entrants:
                stored = self._row(entrant.label)
                row = {"id": stored and stored["id"], "suite": self._suite, **asdict(entrant)}
                if stored and (afresh or not self._has("runs", entrant.label, SOUND)):
                    for table in ("runs", "failures") if afresh else ("runs",):
                        self._db.execute(
                            f"DELETE FROM {table} WHERE optimizer = ?", (stored["id"],)
                        )
                put(self._db, "optimizers", row, "INSERT OR REPLACE")

    def finished(
        self, label: str, case: Case, runs: int, columns: str = "run"
    ) -> list[sqlite3.Row]:
        """Some columns of the finished runs among the first few of a case."""
        where = "optimizer = ? AND dim = ? AND variant = ? AND number = ? AND run <= ?"
        query = f"SELECT {columns} FROM runs WHERE {where} AND {SOUND}"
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
                self._db.execute(f"DELETE FROM runs WHERE {where} AND NOT {SOUND}", row)
                put(self._db, "failures", row | asdict(outcome))
                return
            row["environment"] = environment(self._db, outcome.versions)
            row |= {"code": entrant["code"], "seconds": outcome.seconds, "note": outcome.note}
            row |= columns_of(outcome.record)
            put(self._db, "runs", row, "INSERT OR REPLACE")


@contextlib.contextmanager
def writing(path: Path, suite: str) -> Iterator[Store]:
    """Open or create a store that nothing else is writing to."""
    with exclusive(path, create=True) as connection:
        yield Store(connection, path, suite)
