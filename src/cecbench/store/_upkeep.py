"""List, drop and rename. Each change is one transaction, on a store that is not in use."""

import sqlite3
from collections.abc import Callable
from pathlib import Path

from cecbench.common import check_label, unknown
from cecbench.store._opening import connect, transaction

_CONTENTS = """
    SELECT id, label, suite, spec, budget, seed,
        (SELECT count(*) FROM runs WHERE optimizer = id) AS runs,
        (SELECT count(*) FROM failures WHERE optimizer = id) AS failed,
        (SELECT group_concat(DISTINCT dim) FROM runs WHERE optimizer = id) AS dims
    FROM optimizers ORDER BY id"""


def contents(path: Path) -> list[sqlite3.Row]:
    """A row for each label and suite."""
    with connect(path) as db:
        return db.execute(_CONTENTS).fetchall()


def _labelled(db: sqlite3.Connection, label: str, suite: str | None) -> list[sqlite3.Row]:
    rows = [row for row in db.execute(_CONTENTS) if suite in (None, row["suite"])]
    if chosen := [row for row in rows if row["label"] == label]:
        return chosen
    raise unknown("label", label, {row["label"] for row in rows})


def drop(
    path: Path, label: str, suite: str | None, confirm: Callable[[list[sqlite3.Row]], None]
) -> None:
    """Remove a label's runs, unless `confirm` raises on seeing its rows of `contents`."""
    with transaction(path) as db:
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
    with transaction(path) as db:
        for row in _labelled(db, old, suite):
            try:
                db.execute("UPDATE optimizers SET label = ? WHERE id = ?", (new, row["id"]))
            except sqlite3.IntegrityError:
                raise ValueError(
                    f"{path} has the label {new!r} in {row['suite']} already; nothing was changed"
                ) from None
