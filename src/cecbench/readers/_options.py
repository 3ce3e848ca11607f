"""What a user can say about result files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cecbench.readers.cells._headings import Vocabulary
from cecbench.readers.finding._names import DIM_FIRST, FUNCTION_FIRST
from cecbench.readers.finding._patterns import Pattern
from cecbench.readers.forms._numbering import PROGRAM, REPORT
from cecbench.readers.forms._reading import COLUMNS, ROWS
from cecbench.readers.forms._values import ERRORS, VALUES

CHOICES = {
    "order": (FUNCTION_FIRST, DIM_FIRST),
    "orientation": (COLUMNS, ROWS),
    "contents": (ERRORS, VALUES),
    "numbering": (PROGRAM, REPORT),
}
#: The arguments of `load` that say how to read files.
OPTIONS = (*CHOICES, "pattern", "columns", "skip")


@dataclass(frozen=True)
class Hints:
    """Those arguments, checked. The first five only settle what the files leave open."""

    order: str | None = None
    orientation: str | None = None
    contents: str | None = None
    numbering: str | None = None
    variant: str | None = None
    pattern: Pattern | None = None
    meaning: Vocabulary = field(default_factory=lambda: Vocabulary({}))
    skip: tuple[str, ...] = ()


def hints_of(
    choices: Mapping[str, str | None],
    variant: str | None,
    pattern: str | None,
    columns: Mapping[str, str] | None,
    skip: str | Iterable[str] | None,
) -> Hints:
    """Check a user's arguments."""
    for name, value in choices.items():
        if value not in (None, *CHOICES[name]):
            raise ValueError(f"{name} must be {' or '.join(CHOICES[name])}, not {value!r}")
    if not isinstance(columns, Mapping | None):
        raise ValueError(f'columns must be like {{"error": "my heading"}}, not {columns!r}')
    globs = tuple(skip) if isinstance(skip, Iterable) and not isinstance(skip, str) else (skip,)
    return Hints(
        **choices,
        variant=variant,
        pattern=None if pattern is None else Pattern(pattern),
        meaning=Vocabulary(columns or {}),
        skip=tuple(str(glob) for glob in globs if glob),
    )
