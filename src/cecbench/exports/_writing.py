"""Keep users' text as text in CSV files and file names."""

import csv
import math
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

#: The files of one folder: each one's path within it, and its content.
Files = Iterator[tuple[str, str | bytes]]

#: A name can stand twice in a path, of which Windows allows 260 characters.
_LONGEST = 48
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_names(labels: Iterable[str]) -> list[str]:
    """A name for each label that is safe on any system, and distinct even where case is ignored."""
    names: list[str] = []
    for label in labels:
        letters = "".join(
            c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c)
        )
        plain = re.sub(r"[^A-Za-z0-9_.+-]+|\.\.+", "-", letters).strip("-+._")
        if len(plain) > _LONGEST:
            plain = f"{plain[: _LONGEST - 9].rstrip('-+._')}-{zlib.crc32(plain.encode()):08x}"
        name = base = f"x-{plain}".rstrip("-") if not plain or _DEVICES.fullmatch(plain) else plain
        copy = 1
        while name.casefold() in map(str.casefold, names):
            copy += 1
            name = f"{base}-{copy}"
        names.append(name)
    return names


def as_cell(value: object) -> object:
    """A value as a CSV file holds it."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return None if isinstance(value, float) and math.isnan(value) else value


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table in UTF-8, with numbers in full and unknown ones empty."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(map(as_cell, row) for row in rows)
