"""The statistics and times that a program prints below its matrix of runs."""

import re
from collections.abc import Sequence

from cecbench.readers.cells._headings import TIME, heading, measure

_LONGEST = 15
#: So many lines of bare numbers are a matrix, and no header of the statistics below them.
_FEWEST_ROWS = 3
_ROW = re.compile(r"\s*(Run\d+:)?([-+.\deE,;|\s\"]|nan|inf)+", re.IGNORECASE)
_TITLE = re.compile(r"\W*(summary|statistics|stats|results?|final results?)?\W*", re.IGNORECASE)


def _is_footer(line: str) -> bool:
    words = re.split(r"(?<![A-Za-z])[-+.]?\d|[:=]", line, maxsplit=1)[0]
    words = re.sub(r"\(.*", "", words)  # such as a unit
    return bool(_TITLE.fullmatch(line) or measure(words) or heading(words).role in (TIME, "runs"))


def footer_length(lines: Sequence[str]) -> int:
    """How many of the last lines only sum up the matrix above them."""
    for length in range(min(_LONGEST, len(lines) - _FEWEST_ROWS + 1)):
        end = len(lines) - length
        if _ROW.fullmatch(lines[end - 1]) and re.search(r"\d", lines[end - 1]):
            return length if all(map(_ROW.fullmatch, lines[end - _FEWEST_ROWS : end])) else 0
        if not _is_footer(lines[end - 1]):
            break
    return 0
