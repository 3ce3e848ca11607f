"""The defined suites in a store. Each run refers to the version that it was made on."""

import functools
import json
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from cecbench.store._schema import SOUND, put
from cecbench.suites import Description, Row, described

_EARLIER_CODE = "ran on an earlier version of the objective's code, whose edit was accepted"


@dataclass(frozen=True, eq=False)
class Version:
    """A row of `suites`: a description, and the identities of its functions as JSON."""

    description: Description
    uses: str
    id: int = 0


@dataclass(frozen=True)
class Use:
    """A label has finished runs on one function of a version."""

    label: str
    version: Version
    row: Row


def versions(db: sqlite3.Connection) -> dict[int, Version]:
    """All versions of all suites, by their ids."""
    rows = db.execute("SELECT * FROM suites")
    return {
        row["id"]: Version(Description.of_json(row["description"]), row["uses"], row["id"])
        for row in rows
    }


def enter(db: sqlite3.Connection, version: Version) -> int:
    """The id of a version, entered if it is new."""
    row = {"description": version.description.json, "uses": version.uses}
    query = "SELECT id FROM suites WHERE description = :description AND uses = :uses"
    known = db.execute(query, row).fetchone()
    return int(known[0]) if known else put(db, "suites", row | {"name": version.description.name})


def uses(db: sqlite3.Connection, suite: str) -> Iterator[Use]:
    """Which versions of a suite's functions have finished runs."""
    known = versions(db)
    query = f"""
        SELECT DISTINCT label, version, number, dim FROM runs JOIN optimizers o ON o.id = optimizer
        WHERE suite = ? AND version IS NOT NULL AND {SOUND}"""
    for label, version, *key in db.execute(query, (suite,)) if known else ():
        yield Use(label, known[version], known[version].description.by_key[tuple(key)])


def _move(db: sqlite3.Connection, use: Use, version: int, note: str) -> None:
    """Take a label's runs on one function as being of another version."""
    db.execute(
        """UPDATE runs SET version = :version,
            note = CASE WHEN instr(note, :note) THEN note
                ELSE ltrim(note || char(10) || :note, char(10)) END
        WHERE version = :old AND number = :number AND dim = :dim
            AND optimizer IN (SELECT id FROM optimizers WHERE label = :label)""",
        {"label": use.label, "old": use.version.id, "version": version, "note": note}
        | {"number": use.row.number, "dim": use.row.dim},
    )


def adopt(
    db: sqlite3.Connection,
    version: Version,
    redone: Collection[str],
    edited: Collection[tuple[int, int]],
) -> int:
    """Enter a version that the stored runs have been checked against, and give its id.

    They are then of that version, with a note where an edit was accepted. Those of labels that are
    being redone stay as they are.
    """
    entered, rows = enter(db, version), version.description.by_key
    checked = json.loads(version.uses)["functions"]
    for use in list(uses(db, version.description.name)):
        key = use.row.key
        if use.label not in redone and str(key) in checked and use.row.code != rows[key].code:
            _move(db, use, entered, _EARLIER_CODE if key in edited else "")
    return entered


def accept_edits(db: sqlite3.Connection) -> None:
    """Take all runs on each function as being of its latest code, and note those that are not."""
    for suite in {version.description.name for version in versions(db).values()}:
        latest: dict[Row, Use] = {}
        for use in sorted(uses(db, suite), key=lambda use: -use.version.id):
            first = latest.setdefault(replace(use.row, code="", x_opt=None), use)
            if use.row.code != first.row.code:
                _move(db, use, first.version.id, _EARLIER_CODE)


def joined_name(descriptions: Iterable[Description]) -> str:
    """The name of the suite that some versions form, given the latest first."""
    return described(functools.reduce(Description.joined, descriptions), {}).name
