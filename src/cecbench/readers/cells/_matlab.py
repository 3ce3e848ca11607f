"""Choose the variable of a MATLAB file that holds the results, and read it as rows of cells."""

import io
import math
from typing import NamedTuple

import numpy as np

from cecbench.common import require
from cecbench.readers._words import is_other_quantity
from cecbench.readers.cells._headings import ERROR, VALUE, Vocabulary, measure
from cecbench.readers.cells._text import Line
from cecbench.readers.cells._workbooks import MAX_CELLS


class Variable(NamedTuple):
    """A matrix, with its name and the role that the user has given to it, or ""."""

    name: str
    role: str
    lines: list[Line]


def _given(names: list[str], meaning: Vocabulary) -> dict[str, str]:
    roles = {name: found.role for name in names if (found := meaning.given(name))}
    return {name: role for name, role in roles.items() if role in (ERROR, VALUE, "mean")}


def _likely(shapes: dict[str, tuple[int, ...]], runs: int) -> list[str]:
    """The matrices, or those with a side as long as the runs, or else a lone result."""
    names = [name for name in shapes if not is_other_quantity(name)]
    matrices = [name for name in names if math.prod(shapes[name]) > 1]
    fitting = [name for name in matrices if runs in shapes[name]]
    return fitting or matrices or list(filter(measure, names))


def variable_of(content: bytes, where: str, runs: int, meaning: Vocabulary) -> Variable:
    """The variable that the user has named, or else the only likely one."""
    require("report", "Reading a .mat file")
    from scipy.io import loadmat, whosmat

    try:
        listed = whosmat(io.BytesIO(content))
        shapes = {
            name: shape
            for name, shape, kind in listed
            if len(shape) == 2
            and all(shape)
            and any(k in kind for k in ("double", "single", "int"))
        }
        given = _given([name for name, _, _ in listed], meaning)
        if odd := given.keys() - shapes.keys():
            raise ValueError(f"its variable {min(odd)} is no matrix of numbers")
        if len(names := list(given) or _likely(shapes, runs)) != 1:
            advice = ". Choose a variable with --column error=NAME or --column value=NAME"
            raise ValueError(
                f"expected one matrix, found {', '.join(names) or 'none'}{advice if shapes else ''}"
            )
        if math.prod(shapes[name := names[0]]) > MAX_CELLS:
            raise ValueError(f"it holds more than the limit of {MAX_CELLS:,} numbers")
        matrix = np.asarray(loadmat(io.BytesIO(content), variable_names=names)[name])
    except NotImplementedError:
        raise ValueError(f"{where} is a MATLAB 7.3 file; save it again with -v7") from None
    except Exception as error:  # a damaged file can make the reader raise anything
        raise ValueError(f"cannot read {where} as a MATLAB file: {error}") from None
    lines = [(i + 1, list(map(repr, row))) for i, row in enumerate(matrix.tolist())]
    return Variable(name, given.get(name, ""), lines)


def objection_to_variables(content: bytes, meaning: Vocabulary) -> str:
    """Why the names of a MATLAB file's variables show that it has no results, if they do."""
    require("report", "Reading a .mat file")
    from scipy.io import whosmat

    try:
        names = {name for name, _, _ in whosmat(io.BytesIO(content))}
    except Exception:  # it is told when the file is read
        return ""
    if _given(list(names), meaning):
        return ""
    if "xopt" in names or names in ({"o"}, {"o", "p"}, {"o", "M"}, {"o", "p", "M"}):
        return "it holds the suite's own constants"
    if names and all(map(is_other_quantity, names)):
        return f"by the name of its variable {min(names)!r}, it holds something other than results"
    return ""
