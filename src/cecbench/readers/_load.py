"""`cecbench.load`: any mix of stores, folders, files and archives."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from cecbench.function import AnySuite
from cecbench.readers._from_files import from_files, nothing_found
from cecbench.readers._joining import (
    doubts,
    merged,
    one_per_case,
)
from cecbench.readers._options import hints_of
from cecbench.readers._reader import UNNAMED
from cecbench.readers._sources import AnySource, InMemory, OnDisk, sources_of
from cecbench.recorder import Record, Recorder
from cecbench.results import (
    Results,
    all_series,
    failed_runs,
    from_records,
    from_store,
    is_selection,
    refuse_mixed_labels,
    relabelled,
    roster,
)
from cecbench.suites import stored_name

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
Source: TypeAlias = "PathLike | Results | Record | Recorder | pd.DataFrame"


def _chosen(suite: "AnySuite | None") -> str | None:
    """The name of the suite that a user means. That of a defined one leads to it, if it can."""
    if suite is None:
        return None
    if isinstance(suite, int) or (type(suite) is str and not re.search(r"\.py:\w+$", suite)):
        return stored_name(suite)
    from cecbench.campaign import opened

    with opened(suite) as problems:
        return problems.benchmark.name


def _from_memory(sources: Sequence[InMemory], suite: str | None) -> list[Results]:
    found, records = [], defaultdict(list)
    for source in sources:
        if isinstance(source.thing, Results):
            found.append(relabelled(source.thing, source.label, suite))
        elif suite in (None, source.thing.suite):
            records[source.label or UNNAMED].append(source.thing)
    return [from_records(own, label) for label, own in records.items()] + found


def _absent_labels(sources: Sequence[Any], present: Sequence[str]) -> list[str]:
    """Warn of each label that was given, and under which nothing was found."""
    given = [str(label) for each in sources if isinstance(each, Mapping) for label in each]
    given += [
        s.label for each in sources if isinstance(each, str) for s in sources_of(each) if s.label
    ]
    return [
        f"{label} has no results to use, and is left out"
        for label in given
        if not any(name == label or name.startswith(f"{label} ") for name in present)
    ]


def _from_stores(sources: Sequence[AnySource], suite: str | None) -> list[Results]:
    found = []
    for source in sources:
        if isinstance(source, OnDisk) and source.is_store:
            found.append(results := from_store(source.path, suite, source.label))
            if not results.algorithms:
                results.warnings += (f"{source.path}: it holds no runs to use",)
    return found


def load(
    *sources: "Source | Mapping[str, Any] | Iterable[Source]",
    suite: "AnySuite | None" = None,
    variant: str | None = None,
    pattern: str | None = None,
    columns: Mapping[str, str] | None = None,
    skip: str | Iterable[str] | None = None,
    order: Literal["function-dim", "dim-function"] | None = None,
    orientation: Literal["runs-in-columns", "runs-in-rows"] | None = None,
    contents: Literal["errors", "values"] | None = None,
    numbering: Literal["program", "report"] | None = None,
    dim: int | None = None,
    budget: int | str | None = None,
) -> Results:
    """Read stores, folders, result files, zip archives and pandas frames.

    What you say here beats the files' headings, those beat their names, and those beat the shape
    of their numbers. If nothing answers a question, the file is refused.

    Example:
        >>> np.savetxt("Heron_F4_D10.txt", [3.5, 1.5, 4.0])
        >>> cecbench.load("Heron_F4_D10.txt", suite=2017).summary()[["algorithm", "runs", "mean"]]
          algorithm  runs  mean
        0     Heron     3   3.0

    Args:
        sources: Paths, "published:NAME", `Results`, lists of records or recorders, or frames.
            A frame has columns such as algorithm, function, dim, run and error. "label=path", or
            a dictionary from labels to sources, names an algorithm. Records without a label are
            "mine".
        suite: The suite of the files, unless a store or an export among them shows it.
        variant: The variant of files whose names give none.
        pattern: The end of the files' paths, such as `D{dim}/{algorithm}-{function}-*.log`. Its
            fields are algorithm, function, dim, variant and run. Other files are skipped.
        columns: The heading of a column for its role, such as `{"error": "ecart"}`. The roles are
            error, value, best, worst, median, mean, std, suite, algorithm, function, dim, variant,
            run, seed, checkpoint, step, evaluations, budget, runs, statistic, violation, feasible
            and unused. Error, value and mean may also name the variable of a MATLAB file.
        skip: Globs of files, folders or sheets to leave out, such as `*.xlsx`.
        order: Whether the function or the dimension comes first in names.
        orientation: Which way the runs lie.
        contents: Whether the numbers are errors or function values.
        numbering: Whether CEC 2017's functions count 1, 3-30 as in the program, or 1-29.
        dim: The dimension of files that state none.
        budget: The budget of files that state none, such as 15_000 or "500D".

    Returns:
        The results. Their `warnings`, `skipped` and `readings` say how the files were read.

    Raises:
        ValueError: A file is damaged, ambiguous or past a limit, or there are no results.
        OSError: A source is missing or cannot be read.
    """
    choices: dict[str, str | None] = {
        "order": order,
        "orientation": orientation,
        "contents": contents,
        "numbering": numbering,
    }
    hints = hints_of(choices, variant, pattern, columns, skip, dim, budget)
    chosen, everything = _chosen(suite), sources_of(sources)
    held = _from_memory([source for source in everything if isinstance(source, InMemory)], chosen)
    ready = held + _from_stores(everything, chosen and str(chosen))
    found = [series for each in ready for series in all_series(each)]
    failed = [failure for each in ready for failure in failed_runs(each)]
    warnings = [warning for each in ready for warning in each.warnings]
    refuse_mixed_labels(found)
    skipped = [note for each in ready for note in each.skipped]
    of_files: list[str] = []
    series = one_per_case(
        found + from_files(everything, chosen, hints, found, (of_files, skipped)), of_files
    )
    algorithms = Results(series, failed).algorithms
    warnings += merged([*of_files, *_absent_labels(sources, algorithms), *doubts(series)])
    if not algorithms:
        places = ", ".join(str(s.path) for s in everything if isinstance(s, OnDisk))
        raise nothing_found(places or "what was given", chosen, warnings, skipped)
    return Results(
        series,
        failed,
        list(dict.fromkeys(warnings)),
        skipped,
        roster=(label for each in ready for label in roster(each)),
        is_selection=any(map(is_selection, held)),
    )
