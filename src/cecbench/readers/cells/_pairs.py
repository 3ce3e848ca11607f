"""Text of the form "Mean = 1.2, Std = 0.3" as a header and rows."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import NamedTuple

from cecbench.readers._words import RUN
from cecbench.readers.cells._headings import ASIDE, OTHER, Vocabulary
from cecbench.readers.cells._roles import FIGURE, MEASURES, is_figure
from cecbench.readers.cells._text import Line

_LONGEST = 200_000
_PAIR = re.compile(
    rf"(?<![\w.])([^\W\d_](?:[^\W\d]|[. ]){{0,40}}?)(?:\([a-z]+\))?"
    rf"[\s=:,;|\"#]{{1,40}}({FIGURE})(?![\w.])"
)
#: Usual ways to print a pair, and the plain form of each.
_SPELLINGS = (
    (re.compile(r"^\W*[Ff](\d{1,2})(?=[\s:,;|\]]+[^\W\d])"), r"function=\1"),
    (re.compile(rf"\b(\d{{1,9}}) ?(?:st|nd|rd|th) ({RUN})\b", re.IGNORECASE), r"\2=\1"),
    (re.compile(rf"\b((?:{RUN})\W{{1,3}}\d{{1,9}}) ?(?:/|of) ?\d+( \w+\.)?", re.IGNORECASE), r"\1"),
    (  # "Final error of run 1: 11.59"
        re.compile(
            rf"^\W*([^\W\d_][^\d:=]{{0,40}}?)\W+(?:(?:of|in|for|at|from|on|after) +)?(?:the +)?"
            rf"(?:{RUN}|seed)[\W_]{{0,3}}(?:no\W{{1,2}})?(\d{{1,9}})[)\]]?"
            rf" *(?:[:=,;\t]|is\b|was\b|-+>)[\s:=\"]*(?={FIGURE})",
            re.IGNORECASE,
        ),
        r"run=\2, \1=",
    ),
    (re.compile(r"(?<=\d)(m?s|secs?)\b"), ""),
    (re.compile(r"\b([cwk])\d(?= ?=)"), r"\1"),  # a numbered setting, such as PSO's c1
)


class _Pair(NamedTuple):
    line: int
    key: str
    cell: str


def _known_pairs(line: str, meaning: Vocabulary) -> list[tuple[str, str]]:
    pairs = [
        (re.sub(r"(?i)^the | (is|was)$", "", key.strip()), cell.replace(",", "."))
        for key, cell in _PAIR.findall(line)
    ]
    if any(key.lower() == "cr" for key, _ in pairs):  # beside which F is DE's factor
        pairs = [(key, cell) for key, cell in pairs if key != "F" or cell.isdecimal()]
    return [(key, cell) for key, cell in pairs if meaning(key).role not in ("", OTHER, ASIDE)]


def _begins_with_number(line: str) -> bool:
    return not re.search("[A-Za-z]{2}", line) and is_figure(re.split(r"[\s,;]", line.strip())[0])


def _rows_of(pairs: Sequence[_Pair], measures: Collection[str]) -> list[tuple[int, dict[str, str]]]:
    """A row ends when one of its keys comes again, or when the heading of a block follows a result.

    The keys before the first result are those that head a block, such as the function's number.
    """
    heads = {pair.key for pair in takewhile(lambda pair: pair.key not in measures, pairs)}
    rows: list[tuple[int, dict[str, str]]] = []
    for line, key, cell in pairs:
        row = rows[-1][1] if rows else {}
        if not rows or key in row or (key in heads and not row.keys().isdisjoint(measures)):
            rows.append((line, {}))
        rows[-1][1][key] = cell
    return rows


def pairs_as_lines(text: str, meaning: Vocabulary) -> list[Line] | None:
    """The keys, and rows of their numbers; None for other text."""
    if len(text) > _LONGEST:
        return None
    pairs: list[_Pair] = []
    for number, line in enumerate(text.splitlines(), 1):
        if _begins_with_number(line):
            return None
        for spelling, plain in _SPELLINGS:
            line = spelling.sub(plain, line)
        known, rest = _known_pairs(line, meaning), _PAIR.sub("", line)
        if re.search(r"(?<![\w.])\d", rest) and (known or pairs or not re.search("[a-z]{2}", rest)):
            return None
        pairs += (_Pair(number, key, cell) for key, cell in known)
    keys = list(dict.fromkeys(pair.key for pair in pairs))
    measures = {key for key in keys if meaning(key).role in MEASURES}
    if all(meaning(key).algorithm for key in measures):
        return None
    rows = _rows_of(pairs, measures)
    return [(0, keys), *((n, [row.get(key, "") for key in keys]) for n, row in rows)]
