"""Write runs to a store."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from cecbench.recorder import Record
from cecbench.store._opening import Connection, exclusive
from cecbench.store._reading import StoredRun
from cecbench.store._schema import SOUND, columns_of, environment, migrate, put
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

    def __init__(self, connection: Connection, path: Path, suite: str) -> None:
        self._db, self.path, self._suite = connection, path, suite
        #: The labels whose stored runs are about to be replaced, and their new runs' failures.
        self._redone: dict[str, tuple[Entrant, list[dict[str, Any]]]] = {}
        #: The labels to be redone that have only failures, which can go at once.
        self._begun_afresh: set[str] = set()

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

    def versions(self, label: str) -> list[str]:
        """The sets of packages that a label's finished runs were made with."""
        used = "SELECT DISTINCT environment FROM runs WHERE optimizer = ?"
        query = f"SELECT versions FROM environments WHERE id IN ({used})"
        return [row[0] for row in self._db.execute(query, (self._row(label)["id"],))]

    def stop_waiting(self) -> None:
        """From now on, give up at once where another program holds a lock."""
        self._db.patience = 0

    def redo(self, entrant: Entrant) -> None:
        """Take a label as empty. Its finished runs stay until the first new one is added."""
        if self._has("runs", entrant.label, SOUND):
            self._redone[entrant.label] = entrant, []
        else:
            self._begun_afresh.add(entrant.label)

    def not_redone(self) -> dict[str, list[StoredRun]]:
        """The labels that still have their old runs, each with the failures of its new ones."""
        return {
            label: [StoredRun(row | {"label": label, "suite": self._suite}) for row in failures]
            for label, (_, failures) in self._redone.items()
        }

    def _enter(self, entrant: Entrant, emptied: Iterable[str]) -> None:
        """Put an entrant in the place of any with its label, whose rows some tables then lose."""
        stored = self._row(entrant.label)
        for table in emptied if stored else ():
            self._db.execute(f"DELETE FROM {table} WHERE optimizer = ?", (stored["id"],))
        row = {"id": stored and stored["id"], "suite": self._suite, **asdict(entrant)}
        put(self._db, "optimizers", row, "INSERT OR REPLACE")

    def _outdated_tables(self, entrant: Entrant) -> tuple[str, ...]:
        """Without finished runs a label may change its optimizer, whose failures then go too."""
        row = self._row(entrant.label)
        if row is None or self._has("runs", entrant.label, SOUND):
            return ()
        stored = Entrant.of_row(row)
        is_replaced = stored.differences(entrant) or stored.code != entrant.code
        if is_replaced or entrant.label in self._begun_afresh:
            return "runs", "failures"
        return ("runs",)

    def enrol(self, entrants: Iterable[Entrant]) -> None:
        """Enter all these or none, in place of those with the same labels."""
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            migrate(self._db)
            for entrant in entrants:
                if entrant.label not in self._redone:
                    self._enter(entrant, self._outdated_tables(entrant))

    def finished(
        self, label: str, case: Case, runs: int, columns: str = "run"
    ) -> list[sqlite3.Row]:
        """Some columns of the finished runs among the first few of a case."""
        row = self._row(label)
        if row is None or label in self._redone:
            return []
        where = "optimizer = ? AND dim = ? AND variant = ? AND number = ? AND run <= ?"
        query = f"SELECT {columns} FROM runs WHERE {where} AND {SOUND}"
        return self._db.execute(query, (row["id"], *case[1:], runs)).fetchall()

    def add(self, label: str, case: Case, run: int, seed: int, outcome: Finished | Failed) -> None:
        """Store a run of an enrolled label in one transaction. Storing it twice changes nothing."""
        key = {"optimizer": self._row(label)["id"], "dim": case.dim, "variant": case.variant}
        key |= {"number": case.number, "run": run}
        if label in self._redone and isinstance(outcome, Failed):
            self._redone[label][1].append(key | {"seed": seed} | asdict(outcome))
            return
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            if label in self._redone:
                entrant, failures = self._redone[label]
                self._enter(entrant, ("runs", "failures"))
                for failure in failures:
                    put(self._db, "failures", failure)
            self._put(label, key, seed, outcome)
        self._redone.pop(label, None)

    def _put(self, label: str, key: dict[str, Any], seed: int, outcome: Finished | Failed) -> None:
        where, row = " AND ".join(f"{name} = :{name}" for name in key), key | {"seed": seed}
        self._db.execute(f"DELETE FROM failures WHERE {where}", key)
        if isinstance(outcome, Failed):
            self._db.execute(f"DELETE FROM runs WHERE {where} AND NOT {SOUND}", key)
            put(self._db, "failures", row | asdict(outcome))
            return
        row["environment"] = environment(self._db, outcome.versions)
        row |= {"code": self._row(label)["code"], "seconds": outcome.seconds, "note": outcome.note}
        put(self._db, "runs", row | columns_of(outcome.record), "INSERT OR REPLACE")


@contextlib.contextmanager
def writing(path: Path, suite: str) -> Iterator[Store]:
    """Open or create a store that nothing else is writing to."""
    with exclusive(path, create=True) as connection:
        yield Store(connection, path, suite)
