"""From the bytes of a text file to rows of cells, however it was saved."""

import csv
import re

from bs4 import UnicodeDammit

from cecbench.readers._words import RUN
from cecbench.readers.cells._footers import footer_length

#: A line's number and its cells.
Line = tuple[int, list[str]]

_LINES_IN_A_CELL = 10
_TIDY = {0x2212: "-", 0xA0: " ", 0x2009: " ", 0x202F: " ", 0xFEFF: None, 0x200B: None, 0x1A: None}
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_ONE_NUMBER = r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?"
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}
_SPACED = re.compile(
    r"[-+]? ?\d{1,3}([ ']\d{3})+([.,]\d*)?|([-+] ?)?\d+([.,]\d+)?( ?[eE] ?[-+]? ?\d+)?"
)
_DASH_AS_MINUS = re.compile(r"(?:(?<![\w)])|(?<=\d[eE]))[\u2010-\u2013\ufe63\uff0d](?=\.?\d)")
_SUPERSCRIPTS = "\u207b\u207a\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079"
_RAISED = str.maketrans(f"{_SUPERSCRIPTS}\u2013", "-+0123456789-", "^")
_TIMES_TEN = re.compile(rf"(?<=\d) ?[\xd7\xb7] ?10(\^[-+]?\d+|[-\u2013]\d+|[{_SUPERSCRIPTS}]+)")
_IN_A_LIST = r"(?:[-+.\deE\s,;]|(?i:nan|inf))++"
_LISTS = re.compile(
    r"^(?P<label>[^\n\[({,;:=]{1,60}[:=][ \t]*|)[ \t\"]*+"
    r"(?P<lists>(?:(?:(?:np\.)?array)?[\[({]\s*+)++"
    rf"{_IN_A_LIST}[\])}}]++"
    rf"(?:[, ]*+(?:(?:array)?[\[({{])++{_IN_A_LIST}[\])}}]++)*+)[\",; \t]*+(?=\r?$)",
    re.MULTILINE,
)
#: A comma at the end belongs to a sentence, as in the title "Function 4, D 10".
_LOOKS_NUMERIC = re.compile(r"[-+]?[\d.,]+([eEdD][-+]?\d+)?(?<!,)")
_RUN_LABEL = re.compile(
    rf"^\W*(?:{RUN}|seed)[ _#]*(?:no\.? ?)?(\d{{1,9}})"
    r"(?: ?(?:/|of) ?\d+)?\]? *(?:[:=)\]]|-+>|=>|- )\s*(?=[-+.\d]|nan|inf)",
    re.IGNORECASE,
)


def decode(content: bytes, where: str) -> str:
    """A file's text."""
    text = UnicodeDammit(content, user_encodings=["utf-8", "cp1252"]).unicode_markup or ""
    if "\0" in text:
        line = len(re.split(r"\r\n?|\n", text[: text.index("\0")]))
        raise ValueError(f"{where}, line {line}: a NUL byte; it is damaged, or not a text file")
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours
    return _without_brackets(tidied(text))


def tidied(text: str) -> str:
    """A text with plain signs in place of a typesetter's, such as the minus and "x 10^3"."""
    if text.isascii() and "\x1a" not in text:
        return text
    text = _DASH_AS_MINUS.sub("-", text.translate(_TIDY))
    return _TIMES_TEN.sub(lambda match: f"e{match[1].translate(_RAISED)}", text)


def closed_up(cell: str) -> str:
    """A cell that is one number, without the spaces that group its digits or follow a sign."""
    return re.sub("[ ']", "", cell) if _SPACED.fullmatch(cell) else cell


def _without_brackets(text: str) -> str:
    """Lists of numbers as a program prints them, each as a plain line."""

    def plain(match: re.Match[str]) -> str:
        rows = re.findall(rf"[\[({{]({_IN_A_LIST})[\])}}]", match["lists"])
        gap = r"\s+" if ";" in match["lists"] else r"[\s,]+"
        lines = [match["label"] + re.sub(gap, " ", row).strip() for row in rows]
        return "\n".join(lines) + "\n" * max(0, match[0].count("\n") + 1 - len(lines))

    if not any(bracket in text for bracket in "[({"):
        return text
    text, count = _LISTS.subn(plain, re.sub(r"(?:np|numpy)\.float\d*\(([^()]*)\)", r"\1", text))
    return re.sub(r"(?m)^[ \t]*[\])}]+[,;]?(?=\r?$)", "", text) if count else text


def _are_numbers_with_commas(sample: list[str]) -> bool:
    """Whether lines hold several numbers, in each of which a comma is a mark and no separator."""
    words = [word for line in sample for word in line.split() if "," in word]
    several = any(len(_COMMA_BETWEEN_DIGITS.findall(line)) > 1 or "\t" in line for line in sample)
    return several and all(
        re.fullmatch(_ONE_NUMBER, w) or _GROUPED[","].fullmatch(w) for w in words
    )


def _count_the_lines(lines: list[str]) -> bool:
    """Whether the last three lines begin with about their own numbers."""
    starts = [line.split(",")[0].strip().lstrip("+-")[:9] for line in lines[-3:]]
    near = (s.isdecimal() and abs(int(s) - (len(lines) - 2 + i)) <= 2 for i, s in enumerate(starts))
    return all(near) and len(set(starts)) == 3


def separator_of(lines: list[str]) -> str | None:
    """The separator, or None for white space, judged by the last lines: a title may have any."""
    with_digits = (line for line in lines[-3:] if re.search(r"\d", line))
    sample = [re.sub(r'"[^"]*"', "0", line).strip() for line in with_digits][-2:]
    separator = next((each for each in ";|," if any(each in line for line in sample)), None)
    if separator != ",":
        return separator
    if re.fullmatch(r"[^\d,]+,[^\d, ][^\d,]*", lines[0].strip()) and "\t" not in sample[-1]:
        return ","  # a header of two columns
    if _are_numbers_with_commas(sample):
        return None if all(len(line.split()) > 1 for line in sample) else ","
    is_one_column = all(re.fullmatch(_ONE_NUMBER, line.strip()) for line in lines[-3:])
    return None if is_one_column and not _count_the_lines(lines) else ","


def _cells(line: str, separator: str | None, where: str) -> list[str]:
    if '"' not in line:
        cells = line.split(separator)
    elif separator is None:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"{where}: {error}") from None
    if separator is None and '"' not in line:
        return cells
    if " " not in line and "'" not in line:
        return list(map(str.strip, cells))
    return [closed_up(cell.strip()) for cell in cells]


def _by_tabs(kept: list[tuple[int, str]], where: str) -> list[Line] | None:
    """The cells, if tabs form a regular table. Then a cell may be empty or hold spaces."""
    counts = {line.count("\t") for _, line in kept}
    if len(counts - {0}) != 1 or "\t" not in kept[-1][1]:
        return None
    if any(
        re.search(r"(^|\s)[-+.\d][\d.,eE+-]*:? +[-+]?[.\d]", line)
        for _, line in kept
        if "\t" in line
    ):
        return None
    lines = [(n, _cells(line, "\t" if "\t" in line else None, where)) for n, line in kept]
    width = len(lines[-1][1])
    used = [i for i in range(width) if any(c[i] for _, c in lines if len(c) == width)]
    return [(n, [c[i] for i in used] if len(c) == width else c) for n, c in lines]


def _numeric_cells(lines: list[Line]) -> list[tuple[int, str]]:
    """Those of the lines that are no title, each with its line's number."""
    found = []
    for number, cells in lines:
        numeric = list(filter(_LOOKS_NUMERIC.fullmatch, cells))
        if len(cells) == len(lines[-1][1]) or 2 * len(numeric) >= len(cells):
            found += [(number, cell) for cell in numeric]
    return found


def with_decimal_points(lines: list[Line], where: str) -> list[Line]:
    """Where numbers hold commas, decide which mark is the decimal one, for the whole file."""
    numbers = _numeric_cells(lines)
    having = {mark: [(n, cell) for n, cell in numbers if mark in cell] for mark in ",."}
    if not having[","]:
        return lines
    proof = {m: [(n, c) for n, c in having[m] if not _GROUPED[m].fullmatch(c)] for m in ",."}
    if bool(proof[","]) == bool(proof["."]) and (proof[","] or having["."]):
        number, cell = min((proof[m] or having[m] for m in ",."), key=len)[0]
        raise ValueError(
            f"{where}, line {number}: cannot tell the decimal mark of {cell!r}, since the file "
            "has numbers with commas and with points. Save it with one of them"
        )
    table = str.maketrans({",": ""} if proof["."] else {".": "", ",": "."})
    return [
        (number, [c.translate(table) if _LOOKS_NUMERIC.fullmatch(c) else c for c in cells])
        for number, cells in lines
    ]


def _with_quotes_closed(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Join the lines of a quoted cell that has line breaks in it, as a spreadsheet saves one."""
    joined, i = [], 0
    while i < len(numbered):
        (number, line), size = numbered[i], 1
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            further = numbered[i + 1 : i + _LINES_IN_A_CELL]
            size = next((k for k, (_, text) in enumerate(further, 2) if text.count('"') % 2), 1)
        joined.append((number, " ".join(text for _, text in numbered[i : i + size])))
        i += size
    return joined


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that hold something, each with its number."""
    numbered = list(enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1))
    if '"' in text:
        numbered = _with_quotes_closed(numbered)
    return [
        (n, line)
        for n, line in numbered
        if line.strip(' \t,;"') and not line.startswith(("sep=", "```"))
    ]


def lines_of(kept: list[tuple[int, str]], where: str) -> list[Line]:
    """Some of `numbered_lines`, split into cells, with points as decimal marks."""
    kept = [(n, _RUN_LABEL.sub(r"Run\1: ", line)) for n, line in kept]
    kept = kept[: len(kept) - footer_length([line for _, line in kept])]
    data = (line for _, line in kept if not line.lstrip().startswith(("#", "%")))
    separator = separator_of([re.sub(r"^Run\d+: ", "", line) for line in data])
    if separator:  # or the label would share a cell with the first number
        kept = [(n, re.sub(r"^(Run\d+:) ", rf"\1{separator}", line)) for n, line in kept]
    lines = (_by_tabs(kept, where) if separator is None else None) or [
        (n, _cells(line, separator, f"{where}, line {n}")) for n, line in kept
    ]
    if any("," in line and (separator != "," or '"' in line) for _, line in kept):
        return with_decimal_points(lines, where)
    return lines
