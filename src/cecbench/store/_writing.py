"""Write runs to a store."""

import contextlib
import functools
import json
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from cecbench.recorder import Record
from cecbench.store._opening import Connection, exclusive, in_current_format
from cecbench.store._reading import StoredRun
from cecbench.store._schema import AT_KEY, SOUND, columns_of, environment, migrate, put
from cecbench.store._suites import Use, Version, adopt, uses
from cecbench.suites import BUILT_IN, Case


@dataclass(frozen=True)
class Entrant:
    """A row of `optimizers`: a label, and what all its runs of one suite have in common.

    Attributes:
        budget: A number, a text such as "1000D", or None for the official one.
        uses: The identity of its code, as JSON.
        settings: Its optimizer and that one's settings, as JSON.
    """

    label: str
    spec: str
    code: str
    budget: int | str | None
    seed: int
    strict_bounds: bool
    uses: str = ""
    settings: str = ""

    @classmethod
    def of_row(cls, row: sqlite3.Row) -> "Entrant":
        """From a row of the table."""
        entrant = cls(**{each.name: row[each.name] for each in fields(cls)})
        suite = BUILT_IN.get(row["suite"])
        budget = None if suite and suite.rules.is_everywhere(entrant.budget) else entrant.budget
        return replace(entrant, budget=budget, strict_bounds=bool(entrant.strict_bounds))

    @property
    def form(self) -> str:
        """How its optimizer got constraints. Before format 5 that was always as the value."""
        return str(json.loads(self.settings or "{}").get("form") or "value")

    def differences(self, other: "Entrant") -> list[tuple[str, object, object]]:
        """The settings in which another differs, with this one's value and its own."""
        pairs = [
            (n, getattr(self, n), getattr(other, n))
            for n in ("spec", "budget", "seed", "strict_bounds")
        ]
        if {self.form, other.form} == {"native", "value"}:
            pairs.append(("the form of the constraints", self.form, other.form))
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
    cpu_seconds: float | None = None
    largest_batch: int = 0


@dataclass(frozen=True)
class Failed:
    """A run that did not. The cause is one line, and the details may be a traceback."""

    cause: str
    details: str = ""


class Outcome(NamedTuple):
    """One run, as it is to be stored."""

    label: str
    case: Case
    run: int
    seed: int
    result: Finished | Failed


def has_left_box(db: sqlite3.Connection, optimizer: int) -> bool:
    """Whether a run of an optimizer has evaluated a point outside the bounds."""
    query = "SELECT 1 FROM runs WHERE optimizer = ? AND out_of_bounds > 0"
    return db.execute(query, (optimizer,)).fetchone() is not None


class Store:
    """A writer's hold on one suite in a store. Get one from `writing`."""

    def __init__(self, file: Connection, current: Connection, path: Path, suite: str) -> None:
        #: Until `enrol` has migrated the file, what is read may be a copy in the current format.
        self._file, self._db = file, current
        self.path, self._suite = path, suite
        #: The labels whose stored runs are about to be replaced, and their new runs' failures.
        self._redone: dict[str, tuple[Entrant, list[dict[str, Any]]]] = {}
        #: The labels to be redone that have only failures, which can go at once.
        self._begun_afresh: set[str] = set()
        #: The id of the defined suite's version, once it is enrolled.
        self._version: int | None = None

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

    def has_left_box(self, label: str) -> bool:
        """Whether a run under this label has evaluated a point outside the bounds."""
        return has_left_box(self._db, self._row(label)["id"])

    def versions(self, label: str) -> list[str]:
        """The sets of packages that a label's finished runs were made with."""
        used = "SELECT DISTINCT environment FROM runs WHERE optimizer = ?"
        query = f"SELECT versions FROM environments WHERE id IN ({used})"
        return [row[0] for row in self._db.execute(query, (self._row(label)["id"],))]

    def function_uses(self) -> list[Use]:
        """For a defined suite, which versions of its functions have finished runs."""
        return list(uses(self._db, self._suite))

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
            label: [
                StoredRun(row | {"label": label, "suite": str(self._suite)}, self._suite)
                for row in failures
            ]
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

    def enrol(
        self,
        entrants: Iterable[Entrant],
        version: Version | None = None,
        edited: Collection[tuple[int, int]] = (),
    ) -> None:
        """Enter all these or none, in place of those with the same labels.

        Args:
            entrants: The optimizers.
            version: The defined suite on which they will run.
            edited: The numbers and dimensions of those of its functions whose edit is accepted.
        """
        self._db = self._file
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            migrate(self._db)
            for entrant in entrants:
                if entrant.label not in self._redone:
                    self._enter(entrant, self._outdated_tables(entrant))
            if version is not None:
                self._version = adopt(self._db, version, self._redone, edited)

    def finished(
        self, label: str, case: Case, runs: int, columns: str = "run"
    ) -> list[sqlite3.Row]:
        """Some columns of the finished runs among the first few of a case."""
        row = self._row(label)
        if row is None or label in self._redone:
            return []
        where = "optimizer = ? AND dim = ? AND variant = ? AND number = ? AND run <= ?"
        query = f"SELECT {columns} FROM runs WHERE {where} AND {SOUND}"
        return self._db.execute(
            query, (row["id"], case.dim, case.variant, case.number, runs)
        ).fetchall()

    def add(self, outcomes: Iterable[Outcome]) -> None:
        """Store runs of enrolled labels in one transaction. Storing one twice changes nothing."""
        redone = {label: (new, list(failures)) for label, (new, failures) in self._redone.items()}
        entrant_of = functools.cache(self._row)
        environment_of = functools.cache(functools.partial(environment, self._db))
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            for label, case, run, seed, result in outcomes:
                if label in redone and isinstance(result, Finished):
                    self._replace(*redone.pop(label))
                    entrant_of.cache_clear()
                row = {
                    "optimizer": entrant_of(label)["id"],
                    "dim": case.dim,
                    "variant": case.variant,
                }
                row |= {"number": case.number, "run": run, "seed": seed, "version": self._version}
                if isinstance(result, Finished):
                    row["environment"] = environment_of(result.versions)
                    self._put_finished(row | {"code": entrant_of(label)["code"]}, result)
                elif label in redone:
                    redone[label][1].append(row | asdict(result))
                else:
                    self._db.execute(f"DELETE FROM runs WHERE {AT_KEY} AND NOT {SOUND}", row)
                    put(self._db, "failures", row | asdict(result), "INSERT OR REPLACE")
        self._redone = redone

    def _replace(self, entrant: Entrant, failures: list[dict[str, Any]]) -> None:
        """Drop a label's stored runs, and enter the failures that its new ones have had so far."""
        self._enter(entrant, ("runs", "failures"))
        for failure in failures:
            put(self._db, "failures", failure, "INSERT OR REPLACE")

    def _put_finished(self, row: dict[str, Any], result: Finished) -> None:
        self._db.execute(f"DELETE FROM failures WHERE {AT_KEY}", row)
        row |= {"seconds": result.seconds, "cpu_seconds": result.cpu_seconds, "note": result.note}
        row["largest_batch"] = result.largest_batch
        put(self._db, "runs", row | columns_of(result.record), "INSERT OR REPLACE")


@contextlib.contextmanager
def writing(path: Path, suite: str) -> Iterator[Store]:
    """Open or create a store that nothing else is writing to."""
    with exclusive(path, create=True) as file, in_current_format(file) as current:
        yield Store(file, current, path, suite)
