"""Which function of a suite a text means: "F5", "F5_CEC2017", "RC05" or "Welded beam"."""

import functools
import re
import unicodedata

from cecbench.common import in_words, suggestion
from cecbench.readers._words import words_of
from cecbench.suites import SuiteSpec

#: The number of a function that is of another suite.
OF_ANOTHER_SUITE = 0
_SUITE = r"(?:cec(?:20)?(\d\d)|20([012]\d))?"
_NUMBERED = re.compile(rf"{_SUITE}(?:f|fn|fun|func|function|problem)0?(\d{{1,2}}?){_SUITE}")
_AFTER_YEAR = re.compile(r"cec20(\d\d)()0?(\d{1,2})()()")
#: Papers add these words to a name, or leave them out.
_FILLERS = {"the", "of", "s", "function", "problem", "design", "compression", "back"}
_FILLERS |= {"generalized", "generalised"}
_DIGITS = {"three": "3", "four": "4", "six": "6", "ten": "10"}


def plain(text: str) -> str:
    """A text without its case and its punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text[:200]).casefold())


def _number_and_year(text: str) -> tuple[int, int] | None:
    match = _NUMBERED.fullmatch(plain(text)) or _AFTER_YEAR.fullmatch(plain(text))
    year = match and (match[1] or match[2] or match[4] or match[5])
    return (int(match[3]), 2000 + int(year) if year else 0) if match else None


def function_in(text: str) -> int | None:
    """The number in "F5", "f_05", "Function 5", "cec2017_F5" or mealpy's "F52017"."""
    return (found := _number_and_year(text)) and found[0]


def _telling_words(text: str) -> list[str]:
    return [_DIGITS.get(word, word) for word in words_of(text) if word not in _FILLERS]


class FunctionNames:
    """The ways in which files call the functions of one suite. Get it from `names_of`."""

    def __init__(self, suite: SuiteSpec) -> None:
        self._suite, rules = suite, suite.rules
        self._years = {0, suite.year, *map(int, re.findall(r"20\d\d", suite.archive))}
        marks = "p|tf|prob" + ("|rc|rw|c|g|cp|cop" if suite.specs[0].counts else "")
        self._marked = re.compile(rf"(?:{marks}{'|cec' if rules.digits else ''})0?(\d{{1,2}})")
        #: The benchmarks repeat their names, and differ from the plain functions of those names.
        self._named = suite.specs if rules.is_applied or rules.has_own_units else ()
        self._by_name: dict[str, set[int]] = {}
        for spec in self._named:
            self._by_name.setdefault(self._key(spec.name), set()).add(spec.number)
        self.fitting = functools.lru_cache(maxsize=4096)(self._fitting)

    def _key(self, text: str) -> str:
        return (not self._suite.description and "".join(_telling_words(text))) or plain(text)

    def _by_number(self, text: str) -> set[int]:
        if found := _number_and_year(text):
            return {found[0] if found[1] in self._years else OF_ANOTHER_SUITE}
        return set()

    def _loosely(self, text: str) -> set[int]:
        """Another mark before a number, a number with its name, or some of a name's words."""
        if marked := self._marked.fullmatch(plain(text)):
            return {int(marked[1])}
        both = re.fullmatch(r"([A-Za-z]+[-_ ]?\d{1,2})[\W_]+(\w.*)", text)
        specs, rest = self._suite.specs, both[2] if both else text
        if both:
            specs = [spec for spec in specs if spec.number in self.fitting(both[1])]
        elif self._suite.description or not self._named:
            return set()
        words = set(_telling_words(rest))
        is_telling = not all(word.isdecimal() for word in words)
        return {s.number for s in specs if is_telling and words <= set(_telling_words(s.name))}

    def _fitting(self, text: str, exactly: bool = False) -> set[int]:
        """The functions that a text may mean."""
        found = self._by_name.get(self._key(text), set())
        found = found | {n for n in self._by_number(text) if not found or 0 < n <= len(self._named)}
        return found if found or exactly else self._loosely(text)

    def number(self, text: str, where: str) -> int:
        """The one function that a text means. Raises ValueError if there is none, or several."""
        found, specs = self.fitting(text), self._suite.specs
        if len(found) == 1:
            return min(found)
        if found:
            both = in_words([f"F{n} ({specs[n - 1].name})" for n in sorted(found)])
            raise ValueError(
                f"{where}: {text[:40]!r} fits {both}. Write its number, as F{min(found)}"
            )
        names = [spec.name for spec in self._named]
        advice = f"; {suggestion(text[:40], names)}" if names else ""
        raise ValueError(f"{where}: {text[:40]!r} names no function of {self._suite.name}{advice}")

    def numbered(self, name: str, may_move: bool = True) -> str:
        """The name of a file or a sheet, with "F4" in place of the longest name of a function."""
        if not self._named or re.search(r"(?<![a-z])f[a-z]*[-_#]?\d", name, re.IGNORECASE):
            return name
        pieces = [match.span() for match in re.finditer(r"[^\W_]+", name[:200])]
        spans = [(a, b) for i, (a, _) in enumerate(pieces) for _, b in pieces[i : i + 12]]
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            if self._key(name[start:end]) in self._by_name and not name[start:end].isdecimal():
                number, after = self.number(name[start:end], name), name[end:]
                whose = re.match(r"[-_ ]+((?!(?:d|dim|run|seed)\W?\d)[^\W\d_][^_. ]*)", after, re.I)
                if whose and may_move and not start:  # the algorithm comes first in all other names
                    return f"{whose[1]}_F{number}{after[whose.end() :]}"
                return f"{name[:start]}F{number}{after}"
        return name


names_of = functools.lru_cache(maxsize=16)(FunctionNames)
