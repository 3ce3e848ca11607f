"""Read a MATLAB or Excel file as rows of cells."""

import io
import math
import warnings
from collections.abc import Iterator

import numpy as np

from cecbench.common import require
from cecbench.readers._1_paths_to_files import MAX_FILE, open_zip
from cecbench.readers._4_text_to_cells import Line

MAX_CELLS = 1_000_000


def matrix_lines(content: bytes, where: str, runs: int) -> list[Line]:
    """The one matrix in the file, or else the one with a side as long as the runs."""
    require("report", "Reading a .mat file")
    from scipy.io import loadmat, whosmat

    try:
        listed = whosmat(io.BytesIO(content))
        kinds = ("double", "single", "int")
        shapes = {name: shape for name, shape, kind in listed if any(k in kind for k in kinds)}
        names = [name for name, shape in shapes.items() if len(shape) == 2 and math.prod(shape) > 1]
        if len(names) > 1:
            names = [name for name in names if runs in shapes[name]] or names
        if len(names) != 1:
            raise ValueError(f"expected one matrix, found {', '.join(names) or 'none'}")
        if math.prod(shapes[names[0]]) > MAX_CELLS:
            raise ValueError(f"it holds more than the limit of {MAX_CELLS:,} numbers")
        matrix = np.asarray(loadmat(io.BytesIO(content), variable_names=names)[names[0]])
    except NotImplementedError:
        raise ValueError(f"{where} is a MATLAB 7.3 file; save it again with -v7") from None
    except Exception as error:  # a damaged file can make the reader raise anything
        raise ValueError(f"cannot read {where} as a MATLAB file: {error}") from None
    return [(i + 1, list(map(repr, row))) for i, row in enumerate(matrix.tolist())]


def sheets_of(content: bytes, where: str) -> Iterator[tuple[str, list[Line]]]:
    """The title and the lines of each sheet of a workbook that holds something."""
    require("report", "Reading an .xlsx file")
    import openpyxl

    with open_zip(where, io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 4 * MAX_FILE:
            raise ValueError(f"{where} unpacks to more than the limit of {4 * MAX_FILE:,} bytes")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            found, cells = [], 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # the stated size is often wrong
                lines: list[Line] = []
                for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                    if (cells := cells + len(row) + 1) > MAX_CELLS:
                        raise ValueError(f"it holds more than the limit of {MAX_CELLS:,} cells")
                    lines.append((number, ["" if c is None else str(c).strip() for c in row]))
                found.append((sheet.title, lines))
    except Exception as error:  # a damaged file can make the reader raise anything
        raise ValueError(f"cannot read {where} as a workbook: {error}") from None
    return ((title, lines) for title, lines in found if any(any(cells) for _, cells in lines))
