"""Write a report's folder: the page, CSV files, LaTeX tables, the workbook and figures."""

import base64
import functools
from importlib import resources
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from cecbench import __version__
from cecbench.analysis import ROUNDING_RULE, Analysis, ranks_on, target_range
from cecbench.common import staging
from cecbench.exports import REPORT_INVENTORY, write_csv
from cecbench.report import _by_year, _csv, _figures, _latex, _methods, _paper, _style, _tables
from cecbench.report._workbook import write_workbook
from cecbench.suites import Case


class _Folder:
    """The folder in which a report is first written, and the names of its files."""

    def __init__(self, root: Path, pdf: bool) -> None:
        self._root, self._pdf = root, pdf
        self.names: list[str] = []

    def path(self, name: str) -> Path:
        self.names.append(name)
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


def _earlier_files(out: Path) -> set[Path]:
    """The files that the last report in a folder has listed as its own."""
    try:
        names = (out / REPORT_INVENTORY).read_text(encoding="utf-8").splitlines()
    except (FileNotFoundError, NotADirectoryError):
        return set()
    paths = (out / name for name in names)
    return {p for p in paths if p.is_file() and p.resolve().is_relative_to(out.resolve())}


def _refuse_losses(c: Analysis, replaced: set[Path], earlier: set[Path]) -> None:
    """A report replaces only the files of an earlier one, and never one that it was made from."""
    sources = {Path(source.split(" > ")[0]).resolve() for source in {s.source for s in c.series}}
    for path in sorted(replaced):
        if path.resolve() in sources:
            raise ValueError(f"the report would overwrite its source {path}; use another --out")
        if path not in earlier:
            raise ValueError(
                f"the report would overwrite {path}, which no report wrote; use another --out"
            )


def write(c: Analysis, out: Path, *, pdf: bool = False) -> Path:
    """Write the report, whole or not at all, and give the page's path."""
    earlier = _earlier_files(out)
    with staging(out) as stage:
        folder = _Folder(stage, pdf)
        _fill(folder, c)
        written = {out / name for name in folder.names}
        _refuse_losses(c, earlier | {path for path in written if path.is_file()}, earlier)
        (stage / REPORT_INVENTORY).write_text("\n".join([*folder.names, ""]), encoding="utf-8")
    for path in earlier - written:
        path.unlink()
    return out / "index.html"


def _fill(folder: _Folder, c: Analysis) -> None:
    looks = _style.looks(c.algorithms)
    for name, header, rows in _csv.sheets(c):
        write_csv(folder.path(name), header, rows)
    tables = _paper.tables(c)
    for name, text in _latex.files(c.benchmark.name, tables):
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
        rounding_rule=ROUNDING_RULE,
    )
    folder.text("index.html", page)
