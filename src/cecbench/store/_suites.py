"""The defined suites in a store. Each run refers to the version that it was made on."""

import functools
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cecbench.store._schema import OPEN_FORMAT, SOUND, format_of, put
from cecbench.suites import Description, Row, described

_EARLIER_CODE = "ran on an earlier version of the objective's code, whose edit was accepted"
_OF_SUITE = "optimizer IN (SELECT id FROM optimizers WHERE suite = :suite)"


@dataclass(frozen=True)
class Version:
    """A row of `suites`: a description, and the fingerprints of its code as JSON."""

    description: Description
    uses: str


@dataclass(frozen=True)
class Use:
    """A label has finished runs on one function of a version."""

    label: str
    version: Version
    row: Row


def versions(db: sqlite3.Connection) -> dict[int, Version]:
    """All versions of all suites, by their ids."""
    rows = db.execute("SELECT * FROM suites") if format_of(db) >= OPEN_FORMAT else ()
    return {
        row["id"]: Version(Description.of_json(row["description"]), row["uses"]) for row in rows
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


def accept_edit(db: sqlite3.Connection, suite: str, key: tuple[int, int], version: int) -> None:
    """Take the runs on one function as being of a later version, and note that they are not."""
    db.execute(
        f"""UPDATE runs SET version = :version,
            note = CASE WHEN instr(note, :note) THEN note
                ELSE ltrim(note || char(10) || :note, char(10)) END
        WHERE {_OF_SUITE} AND number = :number AND dim = :dim AND version != :version""",
        {
            "suite": suite,
            "number": key[0],
            "dim": key[1],
            "version": version,
            "note": _EARLIER_CODE,
        },
    )


def joined_name(descriptions: Iterable[Description]) -> str:
    """The name of the suite that some versions form, given the latest first."""
    return described(functools.reduce(Description.joined, descriptions), {}).name
