"""Add the runs of other stores to one, all or none."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cecbench.store._opening import at_rest, transaction
from cecbench.store._schema import (
    ARRAYS,
    AT_KEY,
    SCALARS,
    environment,
    migrate,
    put,
)
from cecbench.store._suites import accept_edits, enter, uses, versions
from cecbench.store._writing import Entrant, has_left_box
from cecbench.suites import Case

#: What has changed in the code from one entrant to another, in words; "" if nothing has.
Changes = Callable[[Entrant, Entrant], str]


_RESULT = ("seed", *SCALARS, *ARRAYS)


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
        if here.strict_bounds != there.strict_bounds:
            lax = (other, theirs["id"]) if here.strict_bounds else (db, ours["id"])
            if not has_left_box(*lax):
                db.execute("UPDATE optimizers SET strict_bounds = 1 WHERE id = ?", (ours["id"],))
                there = replace(there, strict_bounds=here.strict_bounds)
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


def _refuse_other_problems(
    db: sqlite3.Connection, other: sqlite3.Connection, source: Path, accept_edit: bool
) -> None:
    """Raise ValueError if a defined suite means other functions in the source than here."""
    for suite in {version.description.name for version in versions(other).values()}:
        ours = {use.row: use.version.description for use in uses(db, suite)}
        for theirs in {use.row for use in uses(other, suite)}:
            for row, description in ours.items():
                conflict = description.conflict(theirs) if row.number == theirs.number else ""
                if row.key == theirs.key and row.code != theirs.code and not accept_edit:
                    conflict = conflict or f"the code of F{row.number} differs; see --accept-edit"
                if conflict:
                    raise ValueError(
                        f"the suite {suite!r} in {source} is not the one that it would join: "
                        f"{conflict}. Nothing was changed"
                    )


class _Merger:
    """Copies the runs of one source into the target."""

    def __init__(self, db: sqlite3.Connection, other: sqlite3.Connection, source: Path) -> None:
        self._db, self._other, self._source = db, other, source
        self._environments = dict(
            map(tuple, other.execute("SELECT id, versions FROM environments"))
        )
        self._versions = {id_: enter(db, version) for id_, version in versions(other).items()}

    def _rows(
        self, table: str, theirs: sqlite3.Row, ours: sqlite3.Row
    ) -> Iterator[tuple[Any, Any]]:
        """Each of a label's rows with the target's ids, and any run that the target has there."""
        for found in self._other.execute(
            f"SELECT * FROM {table} WHERE optimizer = ?", (theirs["id"],)
        ):
            row = dict(found) | {"optimizer": ours["id"]}
            row["version"] = self._versions.get(row.get("version", 0))
            yield row, self._db.execute(f"SELECT * FROM runs WHERE {AT_KEY}", row).fetchone()

    def take(self, theirs: sqlite3.Row, ours: sqlite3.Row, same_code: bool) -> int:
        """Copy a label's runs and failures. Gives how many runs were new."""
        added = 0
        for row, known in self._rows("runs", theirs, ours):
            if known is None or (known["is_empty"] and not row["is_empty"]):
                row["environment"] = environment(self._db, self._environments[row["environment"]])
                if same_code and row["code"] == theirs["code"]:
                    row["code"] = ours["code"]
                self._db.execute(f"DELETE FROM failures WHERE {AT_KEY}", row)
                put(self._db, "runs", row, "INSERT OR REPLACE")
                added += 1
            elif not row["is_empty"] and any(known[c] != row[c] for c in _RESULT):
                case = Case(theirs["suite"], row["dim"], row["variant"], row["number"])
                raise _conflict(
                    self._source, theirs, f"run {row['run']} on {case} has other results"
                )
        for row, known in self._rows("failures", theirs, ours):
            if known is None:
                put(self._db, "failures", row, "INSERT OR IGNORE")
        return added


def merge(path: Path, sources: Sequence[Path], changes: Changes, accept_edit: bool) -> list[int]:
    """Add the runs of other stores, all or none. Gives how many each added."""
    refused: Changes = (lambda *_: "") if accept_edit else changes
    added = []
    with transaction(path, create=True) as db:
        migrate(db)
        for source in sources:
            if source.samefile(path):
                raise ValueError(f"{source} is the store that it would be merged into")
            with at_rest(source) as other:
                _refuse_other_problems(db, other, source, accept_edit)
                merger, count = _Merger(db, other, source), 0
                for theirs in other.execute("SELECT * FROM optimizers ORDER BY id").fetchall():
                    ours = _counterpart(db, other, source, theirs, refused)
                    same_code = not changes(Entrant.of_row(ours), Entrant.of_row(theirs))
                    count += merger.take(theirs, ours, same_code)
                added.append(count)
        if accept_edit:
            accept_edits(db)
    return added
