"""`cecbench.load`: any mix of stores, folders, files and archives."""

import contextlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from cecbench.exports import manifest
from cecbench.function import AnySuite
from cecbench.readers._joining import (
    doubts,
    merged,
    one_per_case,
    without_contradicted,
    without_restatements,
)
from cecbench.readers._options import Hints, hints_of
from cecbench.readers._own_files import OwnFiles, suites_in_columns
from cecbench.readers._published import ALL, PREFIX, Entry, incomplete_field, named
from cecbench.readers._reader import UNNAMED, Reader
from cecbench.readers._sources import AnySource, InFrame, InMemory, OnDisk, Published, sources_of
from cecbench.readers.cells._frames import lines_of_frame
from cecbench.readers.finding._files import File, FileWalk
from cecbench.readers.forms._statements import suite_named
from cecbench.readers.forms._values import ERRORS
from cecbench.recorder import Record, Recorder
from cecbench.results import (
    KNOWN,
    Results,
    Series,
    all_series,
    failed_runs,
    from_records,
    from_store,
    is_selection,
    label_names,
    refuse_mixed_labels,
    relabelled,
    roster,
)
from cecbench.suites import BUILT_IN, SuiteSpec, benchmark, stored_name

if TYPE_CHECKING:
    import pandas as pd

_WAY_IN = """
Whatever their form, results can be read as a pandas frame with a row for each run:
    import cecbench, pandas as pd
    frame = pd.DataFrame(rows, columns=["algorithm", "function", "dim", "run", "error"])
    results = cecbench.load(frame, suite={suite!r})"""
_OF_ANOTHER_SUITE = re.compile(r"it is of \S+$|names another suite|holds no errors or values of")
PathLike = str | os.PathLike[str]
Source: TypeAlias = "PathLike | Results | Record | Recorder | pd.DataFrame"
Listed = Sequence[tuple[OnDisk, list[File]]]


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


def _files(source: OnDisk, stack: contextlib.ExitStack) -> list[File]:
    walk = stack.enter_context(contextlib.closing(FileWalk()))
    files = list(walk.files(source.path))
    beside = manifest.NAME, manifest.SUITES_NAME, manifest.violations_name(source.path.name)
    paths = (source.path.with_name(name) for name in beside if name and source.is_single)
    return files + [file for path in paths if path.is_file() for file in walk.files(path)]


def _suites_in_frames(frames: Sequence[Any]) -> set[str]:
    columns = (frame[name] for frame in frames for name in frame if str(name).lower() == "suite")
    named = (suite_named(str(cell)) for column in columns for cell in column.unique())
    return {name for name in named if name in BUILT_IN}


def _suite_of_files(
    chosen: str | None, found: Sequence[Series], listed: Listed, sources: Sequence[AnySource]
) -> SuiteSpec:
    """The chosen suite; else that of the stores and exports, of tables' columns, or of entries."""
    files = [file for _, own in listed for file in own]
    wanted = [source for source in sources if isinstance(source, Published)]
    frames = [source.frame for source in sources if isinstance(source, InFrame)]
    shown = {series.case.suite for series in found}
    shown |= {name for _, own in listed for name in OwnFiles(own).suites()}
    if chosen is not None:  # a defined suite may be known only from those
        return benchmark(next((name for name in shown if name == chosen), chosen))
    shown |= set() if found else suites_in_columns(files) | _suites_in_frames(frames)
    if not shown and wanted:
        names = [source.name for source in wanted if source.name.lower() != ALL] or [ALL]
        shown = {entry.suite for name in names for entry in named(name, None)}
    if len(shown) != 1:
        place = listed[0][0].path if listed else PREFIX + wanted[0].name if wanted else "the frame"
        raise ValueError(
            f"cannot tell the suite of {place}, since names and shapes do not show it. "
            f"Give --suite, one of {', '.join(sorted(shown) or BUILT_IN)}"
        )
    return benchmark(shown.pop())


def _entries(wanted: Sequence[Published], suite: str) -> list[tuple[str, Entry]]:
    """Each entry once, with its label. All names are checked before anything is fetched."""
    chosen: dict[str, tuple[str, Entry]] = {}
    for source in sorted(wanted, key=lambda s: (s.label is None, s.name.lower() == ALL)):
        own = named(source.name, suite)
        labels = label_names([entry.label for entry in own], source.label)
        for entry in own:
            chosen.setdefault(entry.label, (labels[entry.label], entry))
    return list(chosen.values())


def _read_entry(label: str, entry: Entry, warnings: list[str]) -> list[Series]:
    from cecbench.readers._download import fetch

    reader = Reader(benchmark(entry.suite), Hints(contents=ERRORS), warnings, warnings)
    files = [file for path in fetch(entry) for file in FileWalk().files(path)]
    reader.add(files, label, PREFIX + entry.label, single=False)
    warnings += filter(None, [incomplete_field(entry.suite)])
    return [replace(series, credit=entry.credit, budget_is=KNOWN) for series in reader.series()]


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


@contextlib.contextmanager
def _showing_the_way_in(suite: str) -> Iterator[None]:
    """Add how to load a frame to a refusal of files that names no option to cure it."""
    try:
        yield
    except ValueError as error:
        text = str(error)
        is_curable = " --" in text and "files skipped" not in text and "no column gives" not in text
        if is_curable or re.match(r"the frame|frame \d", text):
            raise
        raise ValueError(text + _WAY_IN.format(suite=str(suite))) from None


def _answer_for(
    origin: str, suite: str, has_company: bool, notes: tuple[list[str], list[str]]
) -> None:
    """Refuse a source that gave nothing. Beside others, one of another suite is a warning."""
    warnings, skipped = notes
    own = [note for note in skipped if re.match(rf"{re.escape(origin)}([:/\\]| >)", note)]
    own = own or (skipped if origin == "." else [])
    reasons = [note for note in own if "--skip names it" not in note]
    if has_company and own and not reasons:
        return
    if has_company and (other := next(filter(_OF_ANOTHER_SUITE.search, reasons), None)):
        warnings.append(f"{origin} has no results of {suite}, and is left out ({other})")
    elif len(own) == 1 and own[0].startswith(f"{origin}: "):
        raise ValueError(own[0])
    else:
        raise _nothing_found(origin, suite, [], own)


def _from_files(
    sources: Sequence[AnySource],
    chosen: str | None,
    hints: Hints,
    stored: Sequence[Series],
    notes: tuple[list[str], list[str]],
) -> list[Series]:
    """The series of files and of published entries. The notes get warnings and skipped files."""
    (warnings, skipped), wanted = notes, [s for s in sources if isinstance(s, Published)]
    with contextlib.ExitStack() as stack:
        listed = [
            (s, _files(s, stack)) for s in sources if isinstance(s, OnDisk) and not s.is_store
        ]
        frames = [source for source in sources if isinstance(source, InFrame)]
        if not (listed or wanted or frames):
            return []
        suite = _suite_of_files(chosen, stored, listed, sources)
        suite.variant(hints.variant)
        reader, origins = Reader(suite, hints, warnings, skipped), []
        with _showing_the_way_in(suite.name):
            for source, files in listed:
                origins.append(str(source.path))
                reader.add(files, source.label, origins[-1], single=source.is_single)
            for i, each in enumerate(frames, 1):
                origins.append(f"frame {i}" if len(frames) > 1 else "the frame")
                reader.add_frame(lines_of_frame(each.frame), each.label, origins[-1])
            found = list(reader.series())
            for origin in (each for each in origins if each not in reader.fruitful):
                _answer_for(origin, suite.name, len(sources) > 1, notes)
    for title in hints.meaning.unseen.values() if found else ():
        raise ValueError(f"no file that was read has a column {title!r}, which `columns` names")
    found = without_restatements(found, {source.label or "" for source in sources}, skipped)
    return without_contradicted(found, warnings) + [
        s
        for label, entry in _entries(wanted, suite.name)
        for s in _read_entry(label, entry, warnings)
    ]


def _nothing_found(
    places: str, suite: str | None, warnings: Sequence[str], skipped: Sequence[str]
) -> ValueError:
    why = f" ({warnings[0]})" if warnings else ""
    if skipped:  # a reason that names an option is the most likely to help
        telling = min(skipped, key=lambda note: ("--column error" not in note, " --" not in note))
        why = f" ({len(skipped)} files skipped, such as {telling})"
    return ValueError(f"no results{f' of {suite}' if suite else ''} in {places}{why}")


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
        found + _from_files(everything, chosen, hints, found, (of_files, skipped)), of_files
    )
    algorithms = Results(series, failed).algorithms
    warnings += merged([*of_files, *_absent_labels(sources, algorithms), *doubts(series)])
    if not algorithms:
        places = ", ".join(str(s.path) for s in everything if isinstance(s, OnDisk))
        raise _nothing_found(places or "what was given", chosen, warnings, skipped)
    return Results(
        series,
        failed,
        list(dict.fromkeys(warnings)),
        skipped,
        roster=(label for each in ready for label in roster(each)),
        is_selection=any(map(is_selection, held)),
    )
