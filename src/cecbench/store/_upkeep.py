"""List, drop, rename and merge. Each change is one transaction, on a store that is not in use."""

import contextlib
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from cecbench.common import check_label, unknown
from cecbench.store._opening import at_rest, connect, exclusive
from cecbench.store._schema import (
    ARRAYS,
    SCALARS,
    environment,
    migrate,
    put,
)
from cecbench.store._writing import Entrant
from cecbench.suites import Case

_KEY = ("optimizer", "dim", "variant", "number", "run")
_AT_KEY = " AND ".join(f"{name} = :{name}" for name in _KEY)
_CONTENTS = """
    SELECT id, label, suite, spec, budget, seed,
        (SELECT count(*) FROM runs WHERE optimizer = id) AS runs,
        (SELECT count(*) FROM failures WHERE optimizer = id) AS failed,
        (SELECT group_concat(DISTINCT dim) FROM runs WHERE optimizer = id) AS dims
    FROM optimizers ORDER BY id"""

#: What has changed in the code from one entrant to another, in words; "" if nothing has.
Changes = Callable[[Entrant, Entrant], str]


def contents(path: Path) -> list[sqlite3.Row]:
    """A row for each label and suite."""
    with connect(path) as db:
        return db.execute(_CONTENTS).fetchall()


@contextlib.contextmanager
def _transaction(path: Path, *, create: bool = False) -> Iterator[sqlite3.Connection]:
    with exclusive(path, create=create) as db, db:
        db.execute("BEGIN IMMEDIATE")
        yield db


def _labelled(db: sqlite3.Connection, label: str, suite: str | None) -> list[sqlite3.Row]:
    rows = [row for row in db.execute(_CONTENTS) if suite in (None, row["suite"])]
    if chosen := [row for row in rows if row["label"] == label]:
        return chosen
    raise unknown("label", label, {row["label"] for row in rows})


def drop(
    path: Path, label: str, suite: str | None, confirm: Callable[[list[sqlite3.Row]], None]
) -> None:
    """Remove a label's runs, unless `confirm` raises on seeing its rows of `contents`."""
    with _transaction(path) as db:
        confirm(rows := _labelled(db, label, suite))
        for table, column in (
            ("runs", "optimizer"),
            ("failures", "optimizer"),
            ("optimizers", "id"),
        ):
            db.executemany(f"DELETE FROM {table} WHERE {column} = ?", [(r["id"],) for r in rows])


def rename(path: Path, old: str, new: str, suite: str | None) -> None:
    """Give a label's runs another label."""
    check_label(new)
    with _transaction(path) as db:
        for row in _labelled(db, old, suite):
            try:
                db.execute("UPDATE optimizers SET label = ? WHERE id = ?", (new, row["id"]))
            except sqlite3.IntegrityError:
                raise ValueError(
                    f"{path} has the label {new!r} in {row['suite']} already; nothing was changed"
                ) from None


def _conflict(source: Path, entrant: sqlite3.Row, what: str) -> ValueError:
    return ValueError(
        f"{entrant['label']!r} of {entrant['suite']} in {source} conflicts with what it would "
        f"join: {what}. Nothing was changed; `cecbench store rename` can keep the two apart"
    )


def _counterpart(
    db: sqlite3.Connection,
    other: sqlite3.Connection,
    source: Path,
    theirs: sqlite3.Row,
    changes: Changes,
) -> Any:
    """The target's row for a source's label, entered if it has no runs there."""
    query, key = (
        "SELECT * FROM optimizers WHERE label = ? AND suite = ?",
        (theirs["label"], theirs["suite"]),
    )
    ours = db.execute(query, key).fetchone()
    if ours and db.execute("SELECT 1 FROM runs WHERE optimizer = ?", (ours["id"],)).fetchone():
        here, there = Entrant.of_row(ours), Entrant.of_row(theirs)
        if found := [f"{name} is {b} in it and {a} here" for name, a, b in here.differences(there)]:
            raise _conflict(source, theirs, "; ".join(found))
        if changed := changes(here, there):
            raise _conflict(source, theirs, f"the code differs ({changed}); see --accept-edit")
        return ours
    if ours and (ours["spec"], ours["code"]) != (theirs["spec"], theirs["code"]):
        if not other.execute("SELECT 1 FROM runs WHERE optimizer = ?", (theirs["id"],)).fetchone():
            raise _conflict(source, theirs, "both hold only failures, and of different optimizers")
        db.execute("DELETE FROM failures WHERE optimizer = ?", (ours["id"],))
    put(db, "optimizers", dict(theirs) | {"id": ours and ours["id"]}, "INSERT OR REPLACE")
    return db.execute(query, key).fetchone()


def _take(
    db: sqlite3.Connection, other: sqlite3.Connection, source: Path, changes: Changes, same: Changes
) -> int:
    added, versions = 0, dict(map(tuple, other.execute("SELECT id, versions FROM environments")))
    for theirs in other.execute("SELECT * FROM optimizers ORDER BY id").fetchall():
        ours = _counterpart(db, other, source, theirs, changes)
        alike = not same(Entrant.of_row(ours), Entrant.of_row(theirs))
        for table in ("runs", "failures"):
            for found in other.execute(
                f"SELECT * FROM {table} WHERE optimizer = ?", (theirs["id"],)
            ):
                row = dict(found) | {"optimizer": ours["id"]}
                known = db.execute(f"SELECT * FROM runs WHERE {_AT_KEY}", row).fetchone()
                if table == "failures":
                    if known is None:
                        put(db, table, row, "INSERT OR IGNORE")
                elif known is None or (known["best_x"] is None and row["best_x"] is not None):
                    row["environment"] = environment(db, versions[row["environment"]])
                    row["code"] = (
                        ours["code"] if alike and row["code"] == theirs["code"] else row["code"]
                    )
                    db.execute(f"DELETE FROM failures WHERE {_AT_KEY}", row)
                    put(db, table, row, "INSERT OR REPLACE")
                    added += 1
                elif row["best_x"] and any(known[c] != row[c] for c in ("seed", *SCALARS, *ARRAYS)):
                    case = Case(theirs["suite"], row["dim"], row["variant"], row["number"])
                    raise _conflict(source, theirs, f"run {row['run']} on {case} has other results")
    return added


def merge(path: Path, sources: Sequence[Path], changes: Changes, accept_edit: bool) -> list[int]:
    """Add the runs of other stores, all or none. Gives how many each added."""
    refused: Changes = (lambda *_: "") if accept_edit else changes
    added = []
    with _transaction(path, create=True) as db:
        migrate(db)
        for source in sources:
            if source.samefile(path):
                raise ValueError(f"{source} is the store that it would be merged into")
            with at_rest(source) as other:
                other.execute("BEGIN")
                added.append(_take(db, other, source, refused, changes))
    return added
