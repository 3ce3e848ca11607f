"""Hold the clues about a file against each other: its name, folder, title and numbers."""

import itertools
import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from cecbench.common import spans
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.finding._algorithms import Named
from cecbench.readers.finding._files import File
from cecbench.readers.finding._names import Name, dims_of_folder, may_end_in_run, year_in
from cecbench.readers.finding._patterns import suggested
from cecbench.readers.forms._statements import dim_in_title
from cecbench.readers.forms._totals import MOST_STATISTICS
from cecbench.results import Series
from cecbench.suites import SuiteSpec

Warn = Callable[[str], None]
#: One run beats another so regularly only once in so many sets of files.
_TOO_RARE = 1e-3


def check_dimension(file: File, name: Name, suite: SuiteSpec, excuse: Warn | None) -> None:
    """Raise ValueError if a name gives another dimension than its folder does.

    Where other files of the folder bear it out, this one has strayed, and `excuse` is told.
    """
    folder, dims = dims_of_folder(file.folders, suite)
    meant = {suite.dim_meant(name.number or 0, dim) for dim in dims}
    if not dims or name.is_given or not name.dim or name.dim in dims | meant:
        return
    clues = (
        f"{file.where}: its name gives D = {name.dim}, but its folder {folder!r} gives "
        f"{spans(dims)}"
    )
    if name.number and excuse:
        excuse(f"{clues}. The name was followed")
        return
    if name.number:
        pattern = suggested(file, suite)
    else:
        pattern = re.sub(r"\d+", "{dim}", folder, count=1) + "/*"
    raise ValueError(f'{clues}. If the folder is right, give --pattern "{pattern}"')


def check_title(
    document: Document, table: NamedTable | None, name: Name, suite: SuiteSpec, warn: Warn
) -> None:
    """Raise ValueError if a title gives another dimension than the name. Warn of another suite."""
    if name.is_given:
        return
    where, year = document.file.where, year_in(document.title)
    known = None, suite.year, year_in(suite.archive), year_in(where)  # the path has its own warning
    if year not in known and not (table and table.has("suite")):
        warn(f"{where}: its title names CEC {year}, but it was read as {suite.name}")
    dim = 0 if table and table.has("dim") else dim_in_title(document.title, suite)
    if dim and name.dim and name.dim not in (dim, suite.dim_meant(name.number or 0, dim)):
        pattern = suggested(document.file, suite) if name.number else "*"
        raise ValueError(
            f"{where}: its name gives D = {name.dim}, but its title gives {dim}. Rename it or, if "
            f'the name is right, give --pattern "{pattern}"'
        )


def check_third_numbers(named: Sequence[Named], suite: SuiteSpec, warn: Warn) -> None:
    """Raise ValueError if all names are like "DE_4_10_5", which can be read in two ways."""
    bare = [(file, name) for file, name in named if not name.marked]
    if not bare or not all(may_end_in_run(name, suite) for _, name in bare):
        return
    file, name = bare[0]
    numbers = r"\d+([-_ ])\d+([-_ ]+)\d+(\D*)$"
    with_run, as_read = (
        re.sub(numbers, fields, file.name)
        for fields in (r"{function}\1{dim}\2{run}\3", r"*\1{function}\2{dim}\3")
    )
    clues = f"{file.where}: its name ends in three numbers. If they are function, dimension and run"
    advice = f'{clues}, give --pattern "{with_run}"'
    prefixes = {name.prefix for _, name in bare}
    if len(prefixes) == 1 and all(name.dim in suite.rules.budgets for _, name in bare):
        warn(f"{advice}. It was read as F{name.number} at D = {name.dim}")
        return
    as_read = "{algorithm}" + as_read[as_read.index("*") + 1 :]
    raise ValueError(f'{advice}. If the first belongs to the algorithm, give --pattern "{as_read}"')


def _chance_of(lower: int, higher: int) -> float:
    """The two-sided p-value of the sign test."""
    n = lower + higher
    tail = sum(math.comb(n, k) for k in range(min(lower, higher) + 1))
    return float(2 * tail / 2**n)


def check_are_runs(found: Sequence[Series], orientation: str | None) -> None:
    """Raise ValueError if a few columns keep their order, as statistics do and runs do not.

    A user who says which way the runs lie has said that they are runs.
    """
    own = [s for s in found if len(s.errors) == 1 and 1 < s.runs <= MOST_STATISTICS]
    if orientation or not own or len({series.runs for series in own}) > 1:
        return
    pairs = list(itertools.combinations(np.array([series.finals for series in own]).T, 2))
    least = min(_chance_of(int((a < b).sum()), int((a > b).sum())) for a, b in pairs)
    if least * len(pairs) < _TOO_RARE:
        raise ValueError(
            f"{own[0].source}: cannot tell whether its {own[0].runs} numbers for a problem are "
            "runs, since they keep their order from problem to problem. If they are statistics, "
            "give them headings such as mean and std. If they are runs, give --orientation"
        )
