"""Text of the form "Mean = 1.2, Std = 0.3" as a header and rows."""

import re

from cecbench.readers.cells._headings import OTHER, TIME, Vocabulary
from cecbench.readers.cells._table import FIGURE, MEASURES, is_figure
from cecbench.readers.cells._text import Line

_LONGEST = 200_000
_PAIR = re.compile(
    rf"(?<![\w.])([^\W\d_](?:[^\W\d]|[. ]){{0,40}}?)(?:\([a-z]+\))?"
    rf"[\s=:,;|\"#]{{1,40}}({FIGURE})(?![\w.])"
)
_FUNCTION_FIRST = re.compile(r"^\W*[Ff](\d{1,2})(?=[\s:,;|\]]+[^\W\d])")
_UNIT = re.compile(r"(?<=\d)(m?s|secs?)\b")


def _known_pairs(line: str, meaning: Vocabulary) -> list[tuple[str, str]]:
    pairs = [(key.strip(), cell.replace(",", ".")) for key, cell in _PAIR.findall(line)]
    if any(key.lower() == "cr" for key, _ in pairs):  # beside which F is DE's factor
        pairs = [(key, cell) for key, cell in pairs if key != "F" or cell.isdecimal()]
    return [(key, cell) for key, cell in pairs if meaning(key).role not in ("", OTHER, TIME)]


def _begins_with_number(line: str) -> bool:
    return not re.search("[A-Za-z]{2}", line) and is_figure(re.split(r"[\s,;]", line.strip())[0])


def pairs_as_lines(text: str, meaning: Vocabulary) -> list[Line] | None:
    """The keys, and a row of their numbers each time that one repeats; None for other text."""
    if len(text) > _LONGEST:
        return None
    rows: list[tuple[int, dict[str, str]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if _begins_with_number(line):
            return None
        line = _UNIT.sub("", _FUNCTION_FIRST.sub(r"function=\1", line))
        known, rest = _known_pairs(line, meaning), _PAIR.sub("", line)
        if re.search(r"(?<![\w.])\d", rest) and (known or rows or not re.search("[a-z]{2}", rest)):
            return None
        for key, cell in known:
            if not rows or key in rows[-1][1]:
                rows.append((number, {}))
            rows[-1][1][key] = cell
    keys = list(dict.fromkeys(key for _, row in rows for key in row))
    if not any(meaning(key).role in MEASURES and not meaning(key).algorithm for key in keys):
        return None
    return [(0, keys), *((n, [row.get(key, "") for key in keys]) for n, row in rows)]
