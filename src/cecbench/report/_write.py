"""Write a report's folder: the page, CSV files, LaTeX tables, the workbook and figures."""

import base64
import contextlib
import functools
from collections.abc import Iterable, Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from cecbench import __version__
from cecbench.analysis import Analysis, ranks_on, rounding_rule, target_range
from cecbench.common import staging
from cecbench.exports import REPORT_INVENTORY, write_csv
from cecbench.report import _captions, _csv, _extras, _figures, _latex, _methods, _paper, _tables
from cecbench.report._cells import Table
from cecbench.report._form import Form
from cecbench.report._parallel import drawing_aside
from cecbench.report._style import Looks
from cecbench.report._workbook import write_workbook
from cecbench.suites import Case


class Folder:
    """The folder in which a report is first written."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def path(self, name: str) -> Path:
        """Where a file goes."""
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        return self.root / name

    def text(self, name: str, text: str) -> None:
        """Write a text file."""
        self.path(name).write_text(text, encoding="utf-8", errors="backslashreplace")

    def page(self, template: str, **names: Any) -> None:
        """Write index.html."""
        templates = resources.files("cecbench.report")
        environment = jinja2.Environment(
            loader=jinja2.FunctionLoader(lambda name: (templates / name).read_text("utf-8")),
            autoescape=True,
            trim_blocks=True,
            undefined=jinja2.StrictUndefined,
        )
        self.text(
            "index.html", environment.get_template(template).render(version=__version__, **names)
        )


def _earlier_files(out: Path) -> set[Path]:
    """The files that the last report in a folder has listed as its own."""
    try:
        names = (out / REPORT_INVENTORY).read_text(encoding="utf-8").splitlines()
    except (FileNotFoundError, NotADirectoryError):
        return set()
    paths = (out / name for name in names)
    return {p for p in paths if p.is_file() and p.resolve().is_relative_to(out.resolve())}


def _refuse_losses(sources: set[Path], replaced: set[Path], earlier: set[Path]) -> None:
    """A report replaces only the files of an earlier one, and never one that it was made from."""
    for path in sorted(replaced):
        if path.resolve() in sources:
            raise ValueError(f"the report would overwrite its source {path}; use another --out")
        if path not in earlier:
            raise ValueError(
                f"the report would overwrite {path}, which no report wrote; use another --out"
            )


@contextlib.contextmanager
def replacing(out: Path, analyses: Iterable[Analysis]) -> Iterator[Folder]:
    """Give a folder whose files then take the place of an earlier report's, all or none."""
    earlier = _earlier_files(out)
    sources = {series.source.split(" > ")[0] for c in analyses for series in c.series}
    with staging(out) as stage:
        yield Folder(stage)
        names = sorted(p.relative_to(stage).as_posix() for p in stage.rglob("*") if p.is_file())
        written = {out / name for name in names}
        replaced = earlier | {path for path in written if path.is_file()}
        _refuse_losses({Path(source).resolve() for source in sources}, replaced, earlier)
        (stage / REPORT_INVENTORY).write_text("\n".join([*names, ""]), encoding="utf-8")
    for path in earlier - written:
        path.unlink()


def _of_problem(c: Analysis, case: Case) -> list[Table]:
    """A problem's tables on the page."""
    digits = _tables.DESIGN_DIGITS if c.values and "designs" in c.benchmark.rules.tables else None
    extras = (table for extra in _extras.of(c) for table in extra.of_problem(c, case))
    return [_tables.problem(c, case, digits), *extras]


def _starting(things: Mapping[str, Any], start: str) -> list[Any]:
    return [thing for name, thing in things.items() if name.startswith(start)]


def fill(folder: Folder, c: Analysis, looks: Looks, form: Form, pdf: bool) -> None:
    """Write one suite's report."""
    with drawing_aside(
        _figures.recipes(c, form.curves), (c, looks, ("svg", "pdf") if pdf else ("svg",))
    ) as finish:
        for name, header, rows in _csv.sheets(c):
            write_csv(folder.path(name), header, rows)
        tables = _paper.tables(c, form.layout)
        for name, text in _latex.files(tables, _captions.labeller(c)):
            folder.text(f"tables/{name}", text)
        write_workbook(folder.path("tables.xlsx"), tables)
        problems = {case: _of_problem(c, case) for case in c.by_case}
        figures = {name: files for name, files in finish().items() if files}
    for name, files in figures.items():
        for ending, content in files.items():
            folder.path(f"figures/{name}.{ending}").write_bytes(content)
    pictures = {
        name: f"data:image/svg+xml;base64,{base64.b64encode(files['svg']).decode()}"
        for name, files in figures.items()
    }
    folder.page(
        "page.html",
        c=c,
        looks=looks,
        named=tables,
        pictures=pictures,
        problems=problems,
        extras=_extras.of(c),
        targets=target_range(c.series) if "ecdf" in pictures else (),
        tables=_tables,
        captions=_captions,
        methods=_methods,
        starting=_starting,
        ranks_on=functools.partial(ranks_on, c),
        rounding_rule=rounding_rule(c.benchmark),
    )
