"""The form of a table that the page, LaTeX, the workbook and the terminal share."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

UNKNOWN = "\N{EN DASH}"
#: Marks a result that rests on a point outside the bounds.
OUTSIDE = "\N{DAGGER}"


@dataclass(frozen=True)
class Cell:
    """Text, perhaps in bold, with a test's mark, or naming an algorithm.

    Attributes:
        numbers: What the text shows, in full.
        note: What qualifies those numbers, such as the share of feasible runs.
    """

    text: str
    bold: bool = False
    mark: str = ""
    is_algorithm: bool = False
    numbers: tuple[float, ...] = ()
    note: str = ""

    @property
    def noted(self) -> str:
        """The text with its note."""
        return f"{self.text} {self.note}" if self.note else self.text


@dataclass(frozen=True)
class Table:
    """The first `labels` columns hold text, and the others numbers.

    Attributes:
        title: One sentence, without its full stop.
        note: What explains its marks and tests, in whole sentences.
        footer: Rows that sum the others up.
        pinned: How many columns after the labels stand in every part, if it is split.
        together: So many rows in turn belong together, and are never split.
        prose: The columns that hold sentences, and are set as paragraphs.
        continues: The name of the table of which this is a further part.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    labels: int = 1
    footer: Sequence[Sequence[Cell]] = ()
    pinned: int = 0
    together: int = 1
    prose: Sequence[int] = ()
    continues: str = ""
    note: str = ""

    @property
    def in_words(self) -> str:
        """Its title and its note."""
        return f"{self.title}. {self.note}".strip()


def sentences(*texts: str) -> str:
    """Some clauses as a sentence each. Empty ones are left out."""
    return " ".join(f"{text}." for text in texts if text)


def number(value: float, form: str = ".2e") -> str:
    """A number as the reports print it."""
    return UNKNOWN if math.isnan(value) else format(value, form)


def numeric(value: float, form: str = ".2e", bold: bool = False, mark: str = "") -> Cell:
    """A cell with one number."""
    return Cell(number(value, form), bold, mark, numbers=(value,))


def named(algorithm: str) -> Cell:
    """A cell with an algorithm's label."""
    return Cell(algorithm, is_algorithm=True)


def evenly(count: int, most: int) -> list[range]:
    """Split so many things into the fewest parts of at most `most`, as equal as they can be."""
    parts = max(1, math.ceil(count / most))
    ends = [math.ceil(count * part / parts) for part in range(parts + 1)]
    return [range(start, end) for start, end in itertools.pairwise(ends)]
