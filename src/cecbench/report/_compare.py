"""The room's doors. They can be imported without the `report` extra."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from cecbench.common import Numbers, require
from cecbench.function import Function
from cecbench.readers import load

if TYPE_CHECKING:
    from cecbench.report._view import Comparison


def compare(
    *sources: Any,
    ours: str | None = None,
    baseline: str | None = None,
    correction: Literal["holm", "none"] = "holm",
    values: bool = False,
    score: str | None = None,
    variants: str | Iterable[str] | None = None,
    algorithms: str | Iterable[str] | None = None,
    dim: Numbers | None = None,
    functions: Numbers | None = None,
    **reading: Any,
) -> "Comparison":
    """Compare algorithms on one suite. See docs/reports.md.

    Args:
        sources: As for `cecbench.load`, whose other arguments may be given too.
        ours: The algorithm that stands first in tables, and of which the signs speak.
        baseline: Without ours, the algorithm to test against; by default the best.
        correction: For the rank-sum and post-hoc tests.
        values: Tables give function values in place of errors.
        score: Another reading of the year's score: "listed-ties" for CEC 2024 and 2025, or
            "median" for CEC 2013 LSGO.
        variants: The variants to rank on, or "all". A single one is also that of files whose names
            give none.
        algorithms: Only these labels: a list, or a text with commas between them.
        dim: Only these dimensions.
        functions: Only these functions.
    """
    require("report", "A comparison")
    from cecbench.analysis import Analysis
    from cecbench.report._view import Comparison

    if isinstance(variants, str) and variants != "all" and "," not in variants:
        reading.setdefault("variant", variants)
    results = load(*sources, **reading)
    if algorithms is not None:
        texts = [algorithms] if isinstance(algorithms, str) else algorithms
        algorithms = [label for text in texts for label in _labels(text, results.algorithms)]
    results = results.select(algorithms, dim=dim, functions=functions)
    options: dict[str, Any] = {"ours": ours, "correction": correction, "values": values}
    return Comparison(Analysis(results, variants, baseline, score=score, **options))


def _labels(text: str, known: Sequence[str]) -> list[str]:
    """Split at commas, but for those within a label."""
    pieces, found = text.split(","), []
    while pieces:
        joined = [",".join(pieces[:n]) for n in range(len(pieces), 0, -1)]
        label = next((j for j in joined if j in known or j.strip() in known), pieces[0])
        found.append(label if label in known else label.strip())
        del pieces[: label.count(",") + 1]
    return found


def headline(comparison: "Comparison") -> tuple[str, Sequence[str], list[list[str]]]:
    """The ranking's title, header and rows, as text."""
    from cecbench.report import _view

    return _view.headline(comparison)


def draw(f: Function, path: Path) -> str:
    """Write a picture of a function, and give its caption."""
    require("report", "Drawing a function")
    from cecbench.report import _landscape

    return _landscape.draw(f, path)
