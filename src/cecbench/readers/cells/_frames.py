"""A pandas frame as rows of cells under a header."""

import sys
from typing import Any

from cecbench.readers.cells._text import Line


def is_frame(thing: object) -> bool:
    """Whether it is a pandas frame. Without pandas imported, nothing is."""
    return "pandas" in sys.modules and isinstance(thing, sys.modules["pandas"].DataFrame)


def _title(name: object) -> str:
    return "_".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name)


def lines_of_frame(frame: Any) -> list[Line]:
    """Its header, and then its rows, which count from 1. An index counts if it names something."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        is_column = all(name in frame.columns for name in frame.index.names)
        frame = frame.reset_index(drop=is_column, allow_duplicates=True)
    columns = [
        [
            "" if absent else str(cell).strip()
            for cell, absent in zip(c.tolist(), c.isna(), strict=True)
        ]
        for _, c in frame.items()
    ]
    rows = enumerate(map(list, zip(*columns, strict=True)), 1)
    return [(0, list(map(_title, frame.columns))), *rows]
