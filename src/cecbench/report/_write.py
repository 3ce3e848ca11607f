"""Write a report's folder: the page, CSV files, LaTeX tables, the workbook and figures."""

import base64
import contextlib
import functools
from importlib import resources
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from cecbench import __version__
from cecbench.analysis import Comparison, ranks_on, target_range
from cecbench.exports import REPORT_INVENTORY, write_csv
from cecbench.report import _by_year, _csv, _figures, _latex, _methods, _paper, _style, _tables
from cecbench.report._workbook import write_workbook
from cecbench.suites import Case


class _Folder:
    def __init__(self, root: Path, pdf: bool) -> None:
        self._root, self._pdf = root, pdf
        root.mkdir(parents=True, exist_ok=True)
        inventory = root / REPORT_INVENTORY
        with contextlib.suppress(FileNotFoundError):
            for name in inventory.read_text(encoding="utf-8").splitlines():
                if (root / name).resolve().is_relative_to(root.resolve()) and (
                    root / name
                ).is_file():
                    (root / name).unlink()
        inventory.write_bytes(b"")

    def path(self, name: str) -> Path:
        with (self._root / REPORT_INVENTORY).open("a", encoding="utf-8") as inventory:
            inventory.write(f"{name}\n")
        (self._root / name).parent.mkdir(exist_ok=True)
        return self._root / name

    def text(self, name: str, text: str) -> None:
        self.path(name).write_text(text, encoding="utf-8", errors="backslashreplace")

    def figure(self, name: str, figure: Figure | None) -> str:
        """Save a figure, and give it as an address that the page can hold."""
        if figure is None:
            return ""
        svg = _style.render(figure, "svg")
        self.path(f"figures/{name}.svg").write_bytes(svg)
        if self._pdf:
            self.path(f"figures/{name}.pdf").write_bytes(_style.render(figure, "pdf"))
        return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _anchor(case: Case) -> str:
    return "-".join(filter(None, (f"F{case.number}", case.variant, f"D{case.dim}")))


def write(c: Comparison, out: Path, *, pdf: bool = False) -> Path:
    """Write the report, and give the page's path."""
    folder, looks = _Folder(out, pdf), _style.looks(c.algorithms)
    for name, header, rows in _csv.sheets(c):
        write_csv(folder.path(name), header, rows)
    tables = _paper.tables(c)
    for name, text in _latex.files(c.year.name, tables):
        folder.text(f"tables/{name}", text)
    write_workbook(folder.path("tables.xlsx"), tables)
    with _style.drawing():
        difference = folder.figure("critical-difference", _figures.critical_difference(c, looks))
        ecdf = folder.figure("ecdf", _figures.ecdf(c, looks))
        grids = [
            folder.figure(f"convergence-{_paper.place_of(*key)}", _figures.grid(c, cases, looks))
            for key, cases in c.groups.items()
        ]
        pictures = {
            case: folder.figure(_anchor(case), _figures.problem(c, case, looks))
            for case in c.by_case
        }
    source = resources.files("cecbench.report").joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    page = environment.from_string(source).render(
        c=c,
        looks=looks,
        tables=_tables,
        difference=difference,
        ecdf=ecdf,
        grids=list(filter(None, grids)),
        paper=_paper,
        by_year=_by_year,
        targets=target_range(c.series) if ecdf else (),
        named=tables,
        methods=_methods,
        ranks_on=functools.partial(ranks_on, c),
        pictures=pictures,
        anchor=_anchor,
        version=__version__,
    )
    folder.text("index.html", page)
    return out / "index.html"
