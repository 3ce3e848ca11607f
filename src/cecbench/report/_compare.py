"""`cecbench.compare`, and the same for several suites."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from cecbench.common import MAX_BUDGET, Numbers, parse_numbers, require, unknown, whole
from cecbench.readers import load
from cecbench.report._form import Curves, Form, Layout
from cecbench.report._view import Comparison, parts_of
from cecbench.results import Results, all_series, cut_at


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
    at: int | None = None,
    styles: Mapping[str, Mapping[str, Any]] | None = None,
    layout: Layout = "inline",
    curves: Curves = "median",
    **reading: Any,
) -> Comparison:
    """Compare algorithms on one suite.

    Example:
        >>> rivals = {"jSO": "builtin:jSO", "SCA": "builtin:SCA"}
        >>> results = cecbench.run(2022, rivals, dim=10, functions=1, runs=5, budget=20_000)
        >>> cecbench.compare(results, ours="jSO")
        <Comparison on cec2022, best first: jSO, SCA>

    Args:
        sources: As for `cecbench.load`.
        ours: The algorithm that stands first in tables, and of which the signs speak.
        baseline: Without ours, the algorithm to test against. By default it is the best.
        correction: For the rank-sum and post-hoc tests.
        values: Tables give function values in place of errors. They always do for a suite with
            constraints or an unknown optimum.
        score: Another reading of the year's score: "listed-ties" for CEC 2024 and 2025, or
            "median" for CEC 2013 LSGO.
        variants: The variants to rank on, or "all". A single one is also that of files whose names
            give none.
        algorithms: Only these labels, in this order: a list, or a text with commas between them.
        dim: Only these dimensions. A single one is also that of files that state none.
        functions: Only these functions.
        at: Compare the errors after so many evaluations, which must be a checkpoint of all runs.
        styles: For some labels, another color, marker, linestyle, linewidth or label in figures,
            as in `{"GWO": {"color": "grey"}}`.
        layout: How tables set algorithms side by side. See `Comparison.latex`.
        curves: Whether convergence curves show the "median" with its quartiles, or the "mean".
        reading: The other arguments of `cecbench.load`, such as `suite` and `budget`.

    Returns:
        The comparison, which gives tables and figures and writes a report.

    Raises:
        ValueError: The sources cannot be read or are of several suites, or an argument names
            something that they do not have.
        ImportError: The extra `cecbench[report]` is not installed.
    """
    require("report", "A comparison")
    from cecbench.analysis import Analysis

    form = Form(layout, curves)
    dim = None if dim is None else list(parse_numbers("dim", dim))
    if isinstance(variants, str) and variants != "all" and "," not in variants:
        reading.setdefault("variant", variants)
    results = load(*sources, **reading, **single_dim(dim))
    labels = None if algorithms is None else _all_labels(algorithms, results.algorithms)
    results = results.select(labels, dim=dim, functions=functions)
    if at is not None:
        results = cut_at(results, at := whole("at", at, 1, MAX_BUDGET))
    found = Analysis(
        results,
        variants,
        baseline,
        ours=ours,
        correction=correction,
        values=values,
        score=score,
        at=at,
        keep_order=labels is not None,
    )
    return Comparison(found, styles, form)


def single_dim(dim: Numbers | None) -> dict[str, Any]:
    """The argument for `load`, if just one dimension is chosen."""
    dims = [] if dim is None else list(parse_numbers("dim", dim))
    return {"dim": dims[0]} if len(dims) == 1 else {}


def _all_labels(texts: str | Iterable[str], known: Sequence[str]) -> list[str]:
    texts = [texts] if isinstance(texts, str) else texts
    return [label for text in texts for label in _labels(text, known)]


def _labels(text: str, known: Sequence[str]) -> list[str]:
    """Split at commas, but for those within a label."""
    pieces, found = text.split(","), []
    while pieces:
        joined = [",".join(pieces[:n]) for n in range(len(pieces), 0, -1)]
        label = next((j for j in joined if j in known or j.strip() in known), pieces[0])
        found.append(label if label in known else label.strip())
        del pieces[: label.count(",") + 1]
    return found


def compare_each(
    loaded: Sequence[Results], algorithms: Iterable[str] | None, dim: Numbers | None, **options: Any
) -> list[Comparison]:
    """A comparison of each suite's results, under options that need not all apply to each."""
    known = list(dict.fromkeys(label for results in loaded for label in results.algorithms))
    labels = None if algorithms is None else _all_labels(algorithms, known)
    for label in set(labels or ()).difference(known):
        raise unknown("algorithm", label, known)
    comparisons = []
    for results in loaded:
        own = labels and [label for label in labels if label in results.algorithms]
        has_own_dims = any(series.case.benchmark.fixes_dims for series in all_series(results)[:1])
        comparisons.append(
            compare(results, algorithms=own, dim=None if has_own_dims else dim, **options)
        )
    return comparisons


def write_together(comparisons: Sequence[Comparison], out: Path, *, pdf: bool = False) -> Path:
    """Write a folder for each comparison under a front page, and give that page's path."""
    from cecbench.report import _front

    return _front.write([parts_of(comparison) for comparison in comparisons], out, pdf)
