"""The store's format. See docs/store.md.

A change to the tables needs a new FORMAT and a migration: stored results must open for ever.
"""

import json
import sqlite3
from typing import Any

import numpy as np

from cecbench.recorder import Record

FORMAT = 5
APPLICATION_ID = int.from_bytes(b"CECB")

#: The fields of a `Record` that are columns of `runs` as they are, and those kept as blobs.
SCALARS = (
    *("budget", "evaluations", "stop", "best_f", "best_error", "first_error"),
    *("accuracy_evaluations", "out_of_bounds"),
)
ARRAYS = ("checkpoints", "errors", "best_x", "trace")
BLOBS = (
    *ARRAYS,
    "digit_evaluations",
    "crossings",
    "costs",
    "violations",
    "trace_violations",
    "unmet",
)

#: The seed and the seconds of a run from a user's own loop.
NOT_KNOWN = -1

#: Format 1 may hold runs that are no result. They count as missing, and are done again.
SOUND = "NOT is_empty"

#: Finds one run, given a mapping with these columns.
AT_KEY = " AND ".join(
    f"{name} = :{name}" for name in ("optimizer", "dim", "variant", "number", "run")
)

_RUN = """
    optimizer INTEGER NOT NULL REFERENCES optimizers,
    dim INTEGER NOT NULL, variant TEXT NOT NULL, number INTEGER NOT NULL, run INTEGER NOT NULL,
    seed INTEGER NOT NULL"""
_KEY = "PRIMARY KEY (optimizer, dim, variant, number, run)"
FIRST_TABLES = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = 1;
CREATE TABLE optimizers (
    id INTEGER PRIMARY KEY, label TEXT NOT NULL, suite TEXT NOT NULL,
    spec TEXT NOT NULL, code TEXT NOT NULL,
    budget INTEGER, seed INTEGER NOT NULL, strict_bounds INTEGER NOT NULL,
    UNIQUE (label, suite));
CREATE TABLE environments (id INTEGER PRIMARY KEY, versions TEXT NOT NULL UNIQUE);
CREATE TABLE runs ({_RUN},
    code TEXT NOT NULL, environment INTEGER NOT NULL REFERENCES environments,
    seconds REAL NOT NULL,
    budget INTEGER NOT NULL, evaluations INTEGER NOT NULL, stop TEXT NOT NULL,
    official INTEGER NOT NULL, best_f REAL NOT NULL, best_error REAL NOT NULL,
    first_error REAL NOT NULL, accuracy_evaluations INTEGER, out_of_bounds INTEGER NOT NULL,
    checkpoints BLOB NOT NULL, errors BLOB NOT NULL, best_x BLOB, trace BLOB NOT NULL,
    {_KEY});
CREATE TABLE failures ({_RUN}, cause TEXT NOT NULL, details TEXT NOT NULL, {_KEY})
"""
#: From each format to the next. A new store is made in format 1 and takes the same way.
_MIGRATIONS = {
    1: (
        "ALTER TABLE optimizers ADD COLUMN uses TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE runs ADD COLUMN note TEXT NOT NULL DEFAULT ''",
    ),
    2: ("ALTER TABLE runs ADD COLUMN digit_evaluations BLOB",),
    3: (
        """CREATE TABLE suites (
            id INTEGER PRIMARY KEY, name TEXT NOT NULL, description TEXT NOT NULL,
            uses TEXT NOT NULL)""",
        "ALTER TABLE optimizers ADD COLUMN settings TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE failures ADD COLUMN version INTEGER REFERENCES suites",
        "ALTER TABLE runs ADD COLUMN version INTEGER REFERENCES suites",
        "ALTER TABLE runs ADD COLUMN cpu_seconds REAL",
        "ALTER TABLE runs ADD COLUMN nan_evaluations INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN logs TEXT",
    ),
    4: (
        "ALTER TABLE runs ADD COLUMN crossings BLOB",
        *(
            f"ALTER TABLE runs ADD COLUMN {name} BLOB"
            for name in ("costs", "violations", "trace_violations", "unmet")
        ),
        "ALTER TABLE runs ADD COLUMN first_feasible INTEGER",
        "ALTER TABLE runs ADD COLUMN measures TEXT",
        "ALTER TABLE runs ADD COLUMN largest_batch INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN is_empty INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN strict_bounds INTEGER NOT NULL DEFAULT 1",
        """UPDATE runs SET is_empty = best_x IS NULL,
            strict_bounds = (SELECT strict_bounds FROM optimizers WHERE id = optimizer)""",
        # Format 4 described the engineering designs as it did a user's suite.
        *(
            f"""UPDATE {table} SET version = NULL
                WHERE optimizer IN (SELECT id FROM optimizers WHERE suite = 'engineering')"""
            for table in ("runs", "failures")
        ),
        "DELETE FROM suites WHERE name = 'engineering'",
    ),
}


def format_of(connection: sqlite3.Connection) -> int:
    """The format that a store has."""
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection) -> None:
    """Bring a store to the current format. Call it in a transaction, which makes it all or none."""
    for version in range(format_of(connection), FORMAT):
        for statement in (*_MIGRATIONS[version], f"PRAGMA user_version = {version + 1}"):
            connection.execute(statement)


def put(db: sqlite3.Connection, table: str, row: dict[str, Any], verb: str = "INSERT") -> int:
    """Insert a row, and give its id."""
    statement = f"{verb} INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
    return db.execute(statement, tuple(row.values())).lastrowid or 0


def environment(db: sqlite3.Connection, versions: str) -> int:
    """The id of an environment, entered if it is new."""
    put(db, "environments", {"versions": versions}, "INSERT OR IGNORE")
    return int(
        db.execute("SELECT id FROM environments WHERE versions = ?", (versions,)).fetchone()[0]
    )


def columns_of(record: Record) -> dict[str, Any]:
    """A record as columns of `runs`."""
    names = "official", "strict_bounds", "nan_evaluations", *SCALARS, *ARRAYS
    row = {name: getattr(record, name) for name in names}
    row["crossings"] = record.crossings or None
    row["logs"] = json.dumps(dict(record.logs)) if record.logs else None
    row["digit_evaluations"] = [n or np.inf for n in record.digit_evaluations] or None
    row["measures"] = json.dumps(dict(record.measures)) if record.measures else None
    if parts := record.parts:
        row |= {"costs": parts.costs, "violations": parts.violations, "unmet": parts.unmet or None}
        row |= {"trace_violations": parts.trace, "first_feasible": parts.first_feasible}
    return row | {n: np.array(row[n], "<f8").tobytes() for n in BLOBS if row.get(n) is not None}
