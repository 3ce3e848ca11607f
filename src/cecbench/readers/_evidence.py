"""The one order of evidence, by which each question about a file is settled."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Evidence(Generic[T]):
    """What answers a question, from the strongest to the weakest. None says nothing.

    Attributes:
        option: What the user has said.
        headings: What the file's headings say.
        names: What the names of the files say.
        shape: What the numbers and their shape suggest.
    """

    option: T | None
    headings: T | None = None
    names: T | None = None
    shape: T | None = None

    def answer(self, overruled: Callable[[str], None] = lambda _clue: None) -> T | None:
        """The strongest answer. If that is the user's, `overruled` hears of a clue against it."""
        clues = {"headings": self.headings, "names": self.names, "numbers": self.shape}
        clue, found = next(((k, v) for k, v in clues.items() if v is not None), ("", None))
        if self.option is not None and found not in (None, self.option):
            overruled(clue)
        return found if self.option is None else self.option
