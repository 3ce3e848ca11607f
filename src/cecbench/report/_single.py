"""Pictures and tables that stand outside a report. They can be named without its extra."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cecbench.common import require, staging
from cecbench.exports import file_names, write_csv
from cecbench.function import Function
from cecbench.recorder import Recorder
from cecbench.report import _latex
from cecbench.report._cells import Cell, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_search(run: Recorder, *, title: str | None = None) -> "Figure":
    """Draw how an optimizer has searched, from the history of one run.

    The five panels show the landscape, the evaluated points on its contours, the best point's
    first coordinate, the spread of recent points, and convergence. The landscape is a slice along
    the first two variables. Drawing it evaluates the function without counting, for about ten
    seconds at most. It is left out if the function is too slow for that.

    Example:
        >>> run = cecbench.Recorder(cecbench.get("cec2017", 5, dim=2), budget=600, history=True)
        >>> from cecbench.optimizers import gwo
        >>> gwo(run, np.random.default_rng(1))
        >>> len(cecbench.plot_search(run).axes)
        5

    Args:
        run: A recorder that was made with `history=True`.
        title: Words to put before the function's name, such as the optimizer's.

    Returns:
        A matplotlib figure, two columns of a journal wide.

    Raises:
        ValueError: The run has kept no history, or has no finite value yet.
        ImportError: The extra `cecbench[report]` is not installed.
    """
    if not isinstance(run, Recorder) or run.history is None:
        raise ValueError(
            "plot_search needs a run's history; make it with Recorder(f, history=True)"
        )
    if run.best_x is None:
        raise ValueError("the run has no finite value yet, so there is no search to draw")
    require("report", "Drawing a search")
    from cecbench.report import _search

    return _search.figure_of(run, title)


def draw_search(run: Recorder, label: str, path: Path) -> str:
    """Write the picture of a search, and give its caption."""
    figure = plot_search(run, title=label)
    figure.savefig(path)
    return figure.get_suptitle()


def draw(f: Function, path: Path) -> str:
    """Write a picture of a function, and give its caption."""
    require("report", "Drawing a function")
    from cecbench.report import _landscape

    return _landscape.draw(f, path)


def write_table(
    out: Path,
    name: str,
    rows: Sequence[Mapping[str, object]],
    cells: Sequence[Sequence[str]],
    caption: str,
) -> list[Path]:
    """Write rows in full as CSV, and their cells as LaTeX.

    `out` is a folder, in which the files get the name, or else the path of either file.
    """
    stem = out.with_suffix("") if out.suffix in (".csv", ".tex") else out / name
    csv, tex = (stem.with_name(f"{stem.name}.{suffix}") for suffix in ("csv", "tex"))
    table = Table(caption, list(rows[0]), [[Cell(text) for text in row] for row in cells])
    with staging(stem.parent) as stage:
        write_csv(stage / csv.name, table.header, (row.values() for row in rows))
        text = _latex.latex([table], f"tab:{file_names([stem.name])[0]}")
        (stage / tex.name).write_text(text, encoding="utf-8", errors="backslashreplace")
    return [csv, tex]
