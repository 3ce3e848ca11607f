"""What the columns of a table mean, by their headings, their cells and each other."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cecbench.readers._function_names import OF_ANOTHER_SUITE, FunctionNames, function_in
from cecbench.readers.cells._grid import is_missing, number_in
from cecbench.readers.cells._headings import (
    ASIDE,
    COST,
    ERROR,
    MEAN_AND_STD,
    NUMBER,
    OTHER,
    VALUE,
    Heading,
    Vocabulary,
    along_a_run,
    heading,
    measure,
)
from cecbench.results import STATISTICS

#: The roles of a column of text that may yet turn out to give the functions.
_OPEN = "", OTHER, ASIDE, "suite"
MEASURES = (ERROR, VALUE, NUMBER, MEAN_AND_STD, *STATISTICS)
#: More unknown columns than this that differ only in their numbers are runs, not algorithms.
_MOST_NUMBERED = 7
FIGURE = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|n/a|inf)"


def mean_and_std(cell: str) -> tuple[str, str] | None:
    """The two numbers of "1.2 ± 0.3" or "1.2 (0.3)", after which a test's sign may stand."""
    match = re.fullmatch(
        rf"({FIGURE}) ?(?:±|\+/?-|\$?\\pm\$?|[(\[]±?) ?({FIGURE})[)\]]? ?\(?[-+=≈~*†‡]?\)?", cell
    )
    return (match[1].replace(",", "."), match[2].replace(",", ".")) if match else None


def is_figure(cell: str) -> bool:
    """Whether a cell holds a number, or a mean with its deviation."""
    return number_in(cell) is not None or mean_and_std(cell) is not None


def _of_text(found: Heading, title: str, cells: Sequence[str], roles: set[str]) -> Heading:
    """Correct the heading of a column that holds text."""
    if found.role not in ("", OTHER, ASIDE, "suite", "function", "statistic"):
        return found
    if 2 * sum(function_in(cell) is not None for cell in cells) > len(cells):
        return Heading("function")
    if 2 * sum(measure(cell) is not None for cell in cells) > len(cells):
        return Heading("statistic")
    if found.role == "function" and not any(re.search(r"\d", cell) for cell in cells):
        return Heading(OTHER)
    is_nameless = found.role == OTHER and not title
    return Heading("") if is_nameless and "algorithm" not in roles else found


def _of_letter_f(title: str, cells: Sequence[str], others: Sequence[str]) -> Heading:
    """It stands for the function, for its value, and for the factor of differential evolution."""
    roles = {heading(other).role for other in others}
    if all(cell.isdecimal() for cell in cells) and "function" not in roles:
        return Heading("function")
    is_constant = len(cells) > 1 and len(set(cells)) == 1
    has_settings = any(other.lower() in ("cr", "np") for other in others)
    is_setting = has_settings or roles & set(MEASURES) or (title == "F" and is_constant)
    return Heading(OTHER) if is_setting else Heading(VALUE, VALUE)


def _by_content(found: Heading, title: str, cells: Sequence[str], others: Sequence[str]) -> Heading:
    """Correct a heading by the cells below it, and by the other headings."""
    if found.run is not None:  # no cell would change that, and a matrix has many such columns
        return found
    cells = [cell for cell in cells if not is_missing(cell)]
    if 2 * sum(map(is_figure, cells)) < len(cells):
        return _of_text(found, title, cells, {heading(other).role for other in others})
    if title.lower() == "f":
        return _of_letter_f(title, cells, others)
    if found.role:
        return found
    counted = ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    is_index = len(cells) > 2 and cells in counted
    return Heading(OTHER) if is_index else Heading(NUMBER, algorithm=title)


def _unknown_settled(headings: list[Heading], plain: set[str]) -> list[Heading]:
    """Columns with unknown headings are algorithms, unless the other columns speak against it."""
    names = {h.algorithm for h in headings} - {None}
    stems = {re.sub(r"[\d.]", "", name or "") for name in names}
    if (len(names) > _MOST_NUMBERED and len(stems) == 1) or plain & {*MEASURES, "algorithm"}:
        return [Heading(OTHER) if h.algorithm is not None else h for h in headings]
    if len(names) == 1 and ("function" not in plain or "run" in plain):
        return [h._replace(algorithm=None) for h in headings]
    return headings


def _numbered(found: Heading, title: str, has_runs: bool) -> Heading:
    """In a row for each run, numbers head checkpoints. In a row for each algorithm, runs."""
    if not re.fullmatch(r"[0-9]{1,12}", title):
        return found
    return Heading(NUMBER, checkpoint=int(title)) if has_runs else Heading(NUMBER, run=int(title))


def _with_function_cells(
    headings: list[Heading], sample: Sequence[Sequence[str]], names: FunctionNames
) -> list[Heading]:
    """A column of text gives the functions if most of its cells name one."""
    for i, found in enumerate(headings):
        cells = [row[i] for row in sample if row[i]] if found.role in _OPEN else []
        known = sum(not is_figure(cell) and bool(names.fitting(cell)) for cell in cells)
        if 2 * known > len(cells):
            return [*headings[:i], Heading("function"), *headings[i + 1 :]]
    return headings


def _with_function_names(
    headings: list[Heading],
    titles: Sequence[str],
    sample: Sequence[Sequence[str]],
    names: FunctionNames,
    where: str,
) -> list[Heading]:
    """Find the suite's own names, down a column or across the header."""
    columns = [i for i, h in enumerate(headings) if h.role == "function"]
    if len(columns) == 2 and not function_in(sample[0][columns[1]]):  # a name beside its number
        has_number_first = any(each(sample[0][columns[0]]) for each in (function_in, is_figure))
        spare = columns[has_number_first]
        return [Heading(OTHER) if i == spare else h for i, h in enumerate(headings)]
    if columns or (found := _with_function_cells(headings, sample, names)) != headings:
        return headings if columns else found
    return _with_function_titles(headings, titles, names, where)


def _with_function_titles(
    headings: list[Heading], titles: Sequence[str], names: FunctionNames, where: str
) -> list[Heading]:
    """A name such as "Step" heads a function's column only beside another function's."""
    found = headings.copy()
    texts = [h.algorithm or title for h, title in zip(headings, titles, strict=True)]
    named = [i for i, text in enumerate(texts) if names.fitting(text, True)]
    for i in named:
        if headings[i].algorithm or headings[i].function or len(named) > 1:
            number = names.number(texts[i], where)
            own = headings[i] if headings[i].role in MEASURES else Heading(NUMBER)
            own = own._replace(algorithm=None, function=number)
            found[i] = Heading(OTHER) if number == OF_ANOTHER_SUITE else own
    return found


def _with_curves(
    headings: list[Heading], titles: Sequence[str], sample: Sequence[Sequence[str]]
) -> list[Heading]:
    """In a row for each run, the columns "Iter1", "Iter2" and so on are its curve."""
    roles = {h.role for h in headings if h.algorithm is None}
    if not roles & {"function", "algorithm"} or roles & set(MEASURES):
        return headings
    steps = list(map(along_a_run, titles))
    bare = [i for i, title in enumerate(titles) if title.isascii() and title.isdecimal()]
    is_long = len(bare) > _MOST_NUMBERED and not roles & {"run", "seed"}
    if is_long and all_fall([["", *(row[i] for row in sample)] for i in bare]):
        steps = [along_a_run(f"iter{t}" if i in bare else t) for i, t in enumerate(titles)]
    if sum(map(bool, steps)) < 2:
        return headings
    return [step or found for step, found in zip(steps, headings, strict=True)]


def _settled(headings: list[Heading], titles: Sequence[str]) -> list[Heading]:
    """Decide what depends on the other columns."""
    plain = {h.role for h in headings if h.algorithm is None}
    headings = _unknown_settled(headings, plain)
    if "algorithm" in plain and not plain & set(MEASURES):
        has_rows = bool(plain & {"run", "seed"})
        headings = [_numbered(h, t, has_rows) for h, t in zip(headings, titles, strict=True)]
    has_runs = "function" not in plain or plain & {"run", "seed", "step", "evaluations"}
    if has_runs and not plain & {"mean", "median", "worst", MEAN_AND_STD, ERROR, VALUE}:
        headings = [
            h._replace(role=h.contents or NUMBER) if h.role == "best" else h for h in headings
        ]
    if any(h.contents == ERROR for h in headings):
        headings = [
            Heading(COST if h.role == VALUE else OTHER) if h.contents == VALUE else h
            for h in headings
        ]
    return headings


def _as_given(headings: list[Heading], titles: Sequence[str], meaning: Vocabulary) -> list[Heading]:
    """A column that the user has named takes the place of any other in its role."""
    given = [meaning.given(title) for title in titles]
    taken = {h.role for h in given if h}
    if taken & {ERROR, VALUE}:
        taken |= set(MEASURES)
    elif taken & set(STATISTICS):
        taken |= {ERROR, VALUE, NUMBER}
    pairs = zip(given, headings, strict=True)
    return [own or (Heading(OTHER) if h.role in taken else h) for own, h in pairs]


def _under(above: Sequence[str], titles: Sequence[str]) -> list[Heading]:
    """The headings of a header's second row. Its first names algorithms or dimensions."""
    headings, name = list(map(heading, titles)), ""
    if len(above) != len(titles) or sum(h.role == "mean" for h in headings) < 2:
        return headings
    for i, cell in enumerate(above):
        if headings[i].role in STATISTICS and (name := cell or name):
            group = heading(name)
            algorithm = group.algorithm if group.dim else name
            if group.role in (ERROR, VALUE, NUMBER, "statistic") and not group.dim:
                algorithm = None  # such as "Results", which is nobody's name
            headings[i] = headings[i]._replace(
                algorithm=algorithm, dim=group.dim or headings[i].dim
            )
        elif not titles[i]:
            headings[i] = heading(cell)
    return headings


def all_fall(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the columns could be curves, under headings that name runs in some unknown way."""
    numbers = [[number_in(cell) or 0.0 for cell in cells[1:] or cells] for cells in rows]
    return all(
        b <= a for upper, lower in pairwise(numbers) for a, b in zip(upper, lower, strict=True)
    )


def roles_of(
    titles: list[str],
    above: Sequence[str],
    sample: Sequence[Sequence[str]],
    meaning: Vocabulary,
    where: str,
) -> tuple[list[Heading], list[str]]:
    """The meaning of each column, and the titles of the columns of numbers that say nothing."""
    guessed = [
        _by_content(found, titles[i], [cells[i] for cells in sample], titles[:i] + titles[i + 1 :])
        for i, found in enumerate(_under(above, titles))
    ]
    if meaning.functions:
        guessed = _with_function_names(guessed, titles, sample, meaning.functions, where)
    guessed = _with_curves(_as_given(guessed, titles, meaning), titles, sample)
    unknown = [title for title, h in zip(titles, guessed, strict=True) if h.algorithm == title]
    return _settled(guessed, titles), unknown
