"""The statistics and times that a program prints below its matrix of runs."""

import re
from collections.abc import Sequence

from cecbench.readers.cells._headings import ASIDE, heading, measure

_LONGEST = 15
#: So many lines of bare numbers are a matrix, and no header of the statistics below them.
_FEWEST_ROWS = 3
_ROW = re.compile(r"\s*(Run\d+:)?([-+.\deE,;|\s\"]|nan|inf)+", re.IGNORECASE)
#: Some words and one figure, such as "Ideal 400". A row may begin with a missing value.
_REMARK = re.compile(
    r"\W*(?!(Run\d+|nan|inf|n/?a|null|none|missing|div|num|value|ref|name)\b)[^\W\d][^\d]{2,60}"
    r"\d+([.,]\d+)?(e[-+]?\d+)?[\W_a-z]{0,60}",
    re.IGNORECASE,
)
_TITLE = re.compile(r"\W*(summary|statistics|stats|results?|final results?)?\W*", re.IGNORECASE)


def _is_footer(line: str) -> bool:
    words = re.split(r"(?<![A-Za-z])[-+.]?\d|[:=]", line, maxsplit=1)[0]
    words = re.sub(r"\(.*|\s(of|over|across)\b.*", "", words)  # a unit, or "over 51 runs"
    return bool(_TITLE.fullmatch(line) or measure(words) or heading(words).role in (ASIDE, "runs"))


def _is_remark(line: str, row: str) -> bool:
    """Whether a line is some words and their figure, below rows of several numbers."""
    figures = len(re.findall(r"[^\s;|]+" if ";" in row or "\t" in row else r"[^\s,|]+", row))
    return figures > 1 + row.startswith("Run") and bool(_REMARK.fullmatch(line))


def _ends_in_small_table(lines: Sequence[str]) -> bool:
    """Whether the last two lines are the names of statistics and their numbers."""
    if len(lines) < 2 or not lines[-2].lstrip(" \t,;|")[:1].isalpha():
        return False
    words = re.split(r"[\s,;|]+", lines[-2].strip(" \t,;|"))
    return len(words) > 1 and all(map(measure, words)) and bool(_ROW.fullmatch(lines[-1]))


def footer_length(lines: Sequence[str]) -> int:
    """How many of the last lines only sum up the matrix above them."""
    least = 2 if _ends_in_small_table(lines) else 0
    for length in range(least, min(_LONGEST, len(lines) - _FEWEST_ROWS + 1)):
        end = len(lines) - length
        if _ROW.fullmatch(lines[end - 1]) and re.search(r"\d", lines[end - 1]):
            unknown = [line for line in lines[end : len(lines) - least] if not _is_footer(line)]
            has_known = len(unknown) < length and all(map(_REMARK.fullmatch, unknown))
            is_sound = has_known or all(_is_remark(line, lines[end - 1]) for line in unknown)
            is_matrix = all(map(_ROW.fullmatch, lines[end - _FEWEST_ROWS : end]))
            return length if is_matrix and is_sound else 0
    return 0
