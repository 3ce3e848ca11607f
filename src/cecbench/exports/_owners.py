"""Whose runs an earlier export holds, so that a new one replaces only its own."""

import contextlib
import csv
import json
import zipfile
from collections.abc import Collection, Sequence
from pathlib import Path

from cecbench.exports import manifest
from cecbench.exports._writing import as_cell
from cecbench.results import PARTS, RUNS

#: A label and a suite.
Owner = tuple[str, str]


def _owner_of(folder: Path | zipfile.Path) -> Owner | None:
    """From a submission's manifest, or from a description among IOHprofiler's logs."""
    for file in folder.iterdir():
        if file.name == manifest.NAME or file.name.startswith("IOHprofiler_"):
            with contextlib.suppress(ValueError, KeyError, TypeError):
                fields = json.loads(file.read_bytes())
                algorithm = fields["algorithm"]
                return algorithm if isinstance(algorithm, str) else algorithm["name"], fields[
                    "suite"
                ]
    return None


def is_free_for(target: Path, owner: Owner) -> bool:
    """Whether a folder or an archive is absent, empty, or an export of the same label and suite."""
    if target.is_dir():
        holds_files = any(not path.name.startswith(".") for path in target.iterdir())
        return not holds_files or _owner_of(target) == owner
    if target.suffix == ".zip" and zipfile.is_zipfile(target):
        with zipfile.ZipFile(target) as archive:
            return _owner_of(zipfile.Path(archive)) == owner
    return not target.exists()


def refuse_loss_of_rows(table: Path, owners: Collection[Owner]) -> None:
    """Raise ValueError unless a table is absent, or an export of these labels and suites only."""
    if not table.is_file():
        return
    advice = "Use another --out, or remove that file"
    kept = {(as_cell(label), as_cell(suite)) for label, suite in owners}
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = csv.DictReader(file)
        if rows.fieldnames not in (None, [*RUNS], [*RUNS, *PARTS]):
            raise ValueError(f"{table} is no export of cecbench's, and would be lost. {advice}")
        for row in rows:
            if row["stop"] is not None and (row["algorithm"], row["suite"]) not in kept:
                raise ValueError(
                    f"{table} holds runs of {row['algorithm']} on {row['suite']}, which would be "
                    f"lost. {advice}"
                )


def is_table_of(table: Path, header: Sequence[str]) -> bool:
    """Whether there is a CSV file with this very header."""
    if not table.is_file():
        return False
    with table.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline(1000).strip() == ",".join(header)
