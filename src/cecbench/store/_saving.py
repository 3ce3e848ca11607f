"""Write runs that are in memory to a store, such as the records of a user's own loop."""

import json
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from cecbench.identity import Identity
from cecbench.store._merging import merge
from cecbench.store._opening import transaction
from cecbench.store._reading import StoredRun
from cecbench.store._schema import NOT_KNOWN, environment, migrate, put
from cecbench.store._suites import Version, enter
from cecbench.store._writing import Entrant

#: A run, with the label under which it is to be stored.
Labelled = tuple[str, StoredRun]


def _budget(runs: Sequence[StoredRun]) -> int | str | None:
    """The setting that gives a campaign's runs their budgets."""
    if not runs or not runs[0].spec:
        return None
    if all(run.budget == run.case.benchmark.rules.budget(run.dim) for run in runs):
        return None
    is_fixed = len({run.budget for run in runs}) == 1
    return runs[0].budget if is_fixed else f"{runs[0].budget // runs[0].dim}D"


def _entrant(label: str, finished: Sequence[StoredRun], first: StoredRun) -> Entrant:
    code = finished[-1].code if finished else ""
    seed = NOT_KNOWN if first.root_seed is None else first.root_seed
    is_strict = all(run.strict_bounds for run in finished or [first])
    uses = Identity(code).json if code else ""
    return Entrant(
        label, first.spec, code, _budget(finished), seed, is_strict, uses, first.settings
    )


def _version(db: sqlite3.Connection, runs: Sequence[StoredRun]) -> int | None:
    """Enter a user's suite, with the identity that each function had in these runs."""
    if not (description := runs[0].case.benchmark.description):
        return None
    codes = {(run.number, run.dim): run.problem for run in runs if run.problem}
    rows = tuple(replace(row, code=codes.get(row.key, row.code)) for row in description.rows)
    functions = {str(row.key): Identity(row.code).json for row in rows if row.code}
    return enter(db, Version(replace(description, rows=rows), json.dumps({"functions": functions})))


def _put_runs(
    db: sqlite3.Connection, table: str, runs: Sequence[StoredRun], ids: dict[str, Any]
) -> None:
    names = [column["name"] for column in db.execute(f"PRAGMA table_info({table})")]
    for run in runs:
        row = run.columns | ids
        row |= {name: NOT_KNOWN for name in ("seed", "seconds") if row.get(name) is None}
        if table == "runs":
            row["environment"] = environment(db, run.versions)
        put(db, table, {name: row[name] for name in names if name in row})


def _other_code(one: Entrant, other: Entrant) -> str:
    return "" if one.code == other.code else "its identity"


def save(path: Path, finished: Sequence[Labelled], failed: Sequence[Labelled]) -> None:
    """Add runs to a store by the rules of a merge."""
    groups: defaultdict[tuple[str, str], dict[str, list[StoredRun]]] = defaultdict(dict)
    for table, labelled in (("runs", finished), ("failures", failed)):
        for label, run in labelled:
            groups[label, str(run.suite)].setdefault(table, []).append(run)
    with tempfile.TemporaryDirectory(prefix="cecbench-") as folder:
        with transaction(scratch := Path(folder, "saved.db"), create=True) as db:
            migrate(db)
            for (label, suite), tables in groups.items():
                every = [run for runs in tables.values() for run in runs]
                entrant = _entrant(label, tables.get("runs", []), every[0])
                ids = {"optimizer": put(db, "optimizers", asdict(entrant) | {"suite": suite})}
                for table, runs in tables.items():
                    _put_runs(db, table, runs, ids | {"version": _version(db, every)})
        try:
            merge(path, [scratch], _other_code, accept_edit=False)
        except ValueError as error:
            raise ValueError(str(error).replace(str(scratch), "these results")) from None
