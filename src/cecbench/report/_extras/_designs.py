"""The tables of applied problems: costs, feasible runs and best designs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from cecbench.analysis import Analysis, Design, as_printed, best_design, evened
from cecbench.report import _tables
from cecbench.report._captions import anchor, place_of, problem_title, tests_note, title_of
from cecbench.report._cells import OUTSIDE, UNKNOWN, Cell, Table, named, numeric
from cecbench.report._extras._base import Extra, Sheet
from cecbench.suites import Case

#: With more variables a design is no table, and stands only in the CSV file.
_MOST_VARIABLES = 12
_FORM = ".7g"
_BOLD = "Bold marks the best, by all its digits."


def _cheapest(designs: Mapping[str, Design], case: Case) -> set[str]:
    """Whose feasible designs cost the least, but for rounding."""
    costs = {
        name: case.spec.sign * design.value
        for name, design in designs.items()
        if not design.violation
    }
    errors = evened(np.array(list(costs.values())) - case.spec.offset, case).tolist()
    return {name for name, error in zip(costs, errors, strict=True) if error == min(errors)}


def _costs(c: Analysis, case: Case) -> Table:
    """A problem's statistics. The table stands alone in a paper, so it explains its marks."""
    table = _tables.problem(c, case, _tables.DESIGN_DIGITS if c.values else None)
    notes, cells = [table.note], [cell for row in table.rows for cell in row]
    if any(cell.bold for cell in cells):
        notes.append(_BOLD)
    if any(cell.mark for cell in cells):
        notes.append(tests_note(c))
    return replace(table, note=" ".join(notes).strip())


def _designs(c: Analysis, case: Case) -> Table:
    """Each algorithm's best point. An infeasible one is no design, and is not shown."""
    found = {s.algorithm: design for s in c.present(case) if (design := best_design(s))}
    leaders = _cheapest(found, case) if len(found) > 1 and c.comparable(case) else set()
    rows = []
    for name, design in found.items() if case.dim <= _MOST_VARIABLES else ():
        if design.violation:
            rows.append([named(name), *[Cell(UNKNOWN)] * case.dim, Cell("infeasible")])
            continue
        value = numeric(design.value, _FORM, name in leaders)
        value = replace(value, note=OUTSIDE if design.is_outside else "")
        pairs = zip(as_printed(design, case).tolist(), design.x.tolist(), strict=True)
        cells = (Cell(repr(shown).removesuffix(".0"), numbers=(x,)) for shown, x in pairs)
        rows.append([named(name), *cells, value])
    notes = ["Each is feasible as printed." if case.spec.constrained else "Each has seven digits."]
    if leaders:
        notes.append(_BOLD)
    if any(design.is_outside for design in found.values()):
        notes.append(f"{OUTSIDE} marks one that lies outside the box.")
    header = ["Algorithm", *(f"x{i}" for i in range(1, case.dim + 1)), "Value"]
    return Table("Each algorithm's best design", header, rows, note=" ".join(notes))


def _feasible_runs(c: Analysis, cases: Sequence[Case]) -> Table:
    rows = [
        [
            Cell(" ".join(dict.fromkeys((case.label, case.spec.name)))),
            *(
                _tables.feasible_cell(s) if (s := c.by_case[case].get(n)) else Cell(UNKNOWN)
                for n in c.columns
            ),
        ]
        for case in cases
        if any(series.may_be_infeasible for series in c.present(case))
    ]
    title = f"{title_of(c, cases)}: the share of runs that found a feasible point"
    return Table(title, ["Function", *c.columns], rows, pinned=bool(c.ours))


class Designs(Extra):
    """What a paper shows of each applied problem."""

    section = "Feasible runs", "feasible-"

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        found = [
            (s, design) for case in c.by_case for s in c.present(case) if (design := best_design(s))
        ]
        if not found:
            return
        widest = max(series.case.dim for series, _ in found)
        header = ["algorithm", "function", "dim", "value", "violation"]
        rows = (
            [s.algorithm, s.case.number, s.case.dim, d.value, d.violation, *d.x.tolist()]
            + [None] * (widest - s.case.dim)
            for s, d in found
        )
        yield "designs.csv", [*header, *(f"x{i}" for i in range(1, widest + 1))], rows

    def tables(self, c: Analysis) -> dict[str, Table]:
        found = {
            f"feasible-{place_of(*k)}": _feasible_runs(c, cases) for k, cases in c.groups.items()
        }
        for case in c.by_case:
            for kind, table in (("costs", _costs(c, case)), ("designs", _designs(c, case))):
                spent = "" if c.at else f", {_tables.effort(c.present(case))}"
                title = f"{problem_title(c, case)}{spent}: {table.title.lower()}"
                found[f"{kind}-{anchor(case)}"] = replace(table, title=title)
        return found

    def of_problem(self, c: Analysis, case: Case) -> list[Table]:
        table = _designs(c, case)
        return [table] if table.rows else []
