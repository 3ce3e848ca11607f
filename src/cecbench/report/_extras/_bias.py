"""The check for centre bias on the classical functions."""

from collections.abc import Iterator

from cecbench.analysis import (
    BIAS_RULE,
    SHIFTED,
    Analysis,
    is_biased,
    mean_ratio,
    shifts,
)
from cecbench.report import _tables
from cecbench.report._cells import UNKNOWN, Cell, Table, numeric
from cecbench.report._extras._base import Extra, Sheet

_HOW_TO_CHECK = (
    "most of F1 to F13 have their optimum at or beside the centre of the box, so check for a drift "
    "to the origin by running and reporting them with --variants all, which adds shifted ones"
)


def _side_by_side(c: Analysis) -> Table:
    """A function's plain and shifted medians stand in rows below each other."""
    found = shifts(c)
    pairs = {(name, pair.plain.case): pair for name, own in found.items() for pair in own}
    rows = []
    for case in sorted({case for _, case in pairs}):
        own = [pairs.get((name, case)) for name in found]
        plain = (numeric(p.plain.statistics["median"]) if p else Cell(UNKNOWN) for p in own)
        shifted = (
            numeric(p.shifted.statistics["median"], bold=p.collapses) if p else Cell(UNKNOWN)
            for p in own
        )
        rows += [[Cell(str(case)), Cell("plain"), *plain], [Cell(""), Cell(SHIFTED), *shifted]]
    ratios = (numeric(mean_ratio(own), ".1e") for own in found.values())
    flags = (Cell("yes", bold=True) if is_biased(own) else Cell("no") for own in found.values())
    return Table(
        f"Centre bias{_tables.after(c)}: median errors with the optimum in its usual place and "
        "shifted",
        ["Function", "Variant", *found],
        rows,
        labels=2,
        footer=[[Cell("Mean ratio"), Cell(""), *ratios], [Cell("Flagged"), Cell(""), *flags]],
        together=2,
        note=f"Collapses are in bold. {BIAS_RULE}.",
    )


class CentreBias(Extra):
    """Each algorithm's plain and shifted results."""

    section = "Centre bias", "centre-bias"

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        header = (
            "algorithm",
            "function",
            "dim",
            "plain",
            "shifted",
            "ratio",
            "collapses",
            "flagged",
        )
        rows = [
            (
                name,
                pair.plain.case.number,
                pair.plain.case.dim,
                pair.plain.statistics["median"],
                pair.shifted.statistics["median"],
                pair.ratio,
                pair.collapses,
                is_biased(own),
            )
            for name, own in shifts(c).items()
            for pair in own
        ]
        if rows:
            yield "centre_bias.csv", header, rows

    def tables(self, c: Analysis) -> dict[str, Table]:
        return {"centre-bias": _side_by_side(c)}

    def notes(self, c: Analysis) -> list[str]:
        found = shifts(c)
        can_shift = any(not case.variant and case.spec.has_variant(SHIFTED) for case in c.by_case)
        if can_shift and not found:
            return [_HOW_TO_CHECK]
        return [
            f"{name} shows centre bias: it collapses on {sum(pair.collapses for pair in own)} of "
            f"{len(own)} functions when the optimum is shifted"
            for name, own in found.items()
            if is_biased(own)
        ]
