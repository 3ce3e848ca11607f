"""What a user can say about result files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cecbench.common import Numbers, checked_budget, parse_numbers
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
OPTIONS = (*CHOICES, "pattern", "columns", "skip", "budget")


@dataclass(frozen=True)
class Hints:
    """Those arguments, checked.

    The variant, the dimension and the budget are for files that state none.
    """

    order: str | None = None
    orientation: str | None = None
    contents: str | None = None
    numbering: str | None = None
    variant: str | None = None
    pattern: Pattern | None = None
    meaning: Vocabulary = field(default_factory=lambda: Vocabulary({}))
    skip: tuple[str, ...] = ()
    dim: int = 0
    budget: int | str | None = None


def hints_of(
    choices: Mapping[str, str | None],
    variant: str | None,
    pattern: str | None,
    columns: Mapping[str, str] | None,
    skip: str | Iterable[str] | None,
    dim: Numbers | None,
    budget: int | str | None,
) -> Hints:
    """Check a user's arguments."""
    for name, value in choices.items():
        if value not in (None, *CHOICES[name]):
            raise ValueError(f"{name} must be {' or '.join(CHOICES[name])}, not {value!r}")
    if not isinstance(columns, Mapping | None):
        raise ValueError(f'columns must be like {{"error": "my heading"}}, not {columns!r}')
    dims = [] if dim is None else list(parse_numbers("dim", dim))
    if len(dims) > 1:
        raise ValueError(f"dim states the one dimension of files that give none, not {dim!r}")
    globs = tuple(skip) if isinstance(skip, Iterable) and not isinstance(skip, str) else (skip,)
    return Hints(
        **choices,
        variant=variant,
        pattern=None if pattern is None else Pattern(pattern),
        meaning=Vocabulary(columns or {}),
        skip=tuple(str(glob) for glob in globs if glob),
        dim=dims[0] if dims else 0,
        budget=None if budget is None else checked_budget(budget, 1),
    )
