"""The series of the sources that must be read: files, frames and published entries."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cecbench.exports import manifest
from cecbench.readers._joining import (
    without_contradicted,
    without_restatements,
)
from cecbench.readers._options import Hints
from cecbench.readers._own_files import OwnFiles, suites_in_columns
from cecbench.readers._published import ALL, PREFIX, Entry, incomplete_field, named
from cecbench.readers._reader import Reader
from cecbench.readers._sources import AnySource, InFrame, OnDisk, Published
from cecbench.readers.cells._frames import lines_of_frame
from cecbench.readers.finding._files import File, FileWalk
from cecbench.readers.forms._statements import suite_named
from cecbench.readers.forms._values import ERRORS
from cecbench.results import (
    KNOWN,
    Series,
    label_names,
)
from cecbench.suites import BUILT_IN, SuiteSpec, benchmark

_WAY_IN = """
Whatever their form, results can be read as a pandas frame with a row for each run:
    import cecbench, pandas as pd
    frame = pd.DataFrame(rows, columns=["algorithm", "function", "dim", "run", "error"])
    results = cecbench.load(frame, suite={suite!r})"""
_OF_ANOTHER_SUITE = re.compile(r"it is of \S+$|names another suite|holds no errors or values of")
Listed = Sequence[tuple[OnDisk, list[File]]]


def _files(source: OnDisk, stack: contextlib.ExitStack) -> list[File]:
    walk = stack.enter_context(contextlib.closing(FileWalk()))
    files = list(walk.files(source.path))
    beside = manifest.NAME, manifest.SUITES_NAME, manifest.violations_name(source.path.name)
    paths = (source.path.with_name(name) for name in beside if name and source.is_single)
    return files + [file for path in paths if path.is_file() for file in walk.files(path)]


def _suites_in_tables(listed: Listed, sources: Sequence[AnySource]) -> set[str]:
    frames = [source.frame for source in sources if isinstance(source, InFrame)]
    columns = (frame[name] for frame in frames for name in frame if str(name).lower() == "suite")
    named = (suite_named(str(cell)) for column in columns for cell in column.unique())
    in_files = suites_in_columns([file for _, own in listed for file in own])
    return in_files | {name for name in named if name in BUILT_IN}


def _suites_of_entries(wanted: Sequence[Published]) -> set[str]:
    names = [source.name for source in wanted if source.name.lower() != ALL] or [ALL]
    return {entry.suite for name in names for entry in named(name, None)}


def _suite_of_files(
    chosen: str | None, found: Sequence[Series], listed: Listed, sources: Sequence[AnySource]
) -> SuiteSpec:
    """The chosen suite; else that of the stores and exports, of tables' columns, or of entries."""
    wanted = [source for source in sources if isinstance(source, Published)]
    shown = {series.case.suite for series in found}
    shown |= {name for _, own in listed for name in OwnFiles(own).suites()}
    if chosen is not None:  # a defined suite may be known only from those
        return benchmark(next((name for name in shown if name == chosen), chosen))
    shown |= set() if found else _suites_in_tables(listed, sources)
    if not shown and wanted:
        shown = _suites_of_entries(wanted)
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
        raise nothing_found(origin, suite, [], own)


def _hand_over(listed: Listed, frames: Sequence[InFrame], reader: Reader) -> Iterator[str]:
    """Give each source to the reader, and yield what messages call it."""
    for source, files in listed:
        reader.add(files, source.label, str(source.path), single=source.is_single)
        yield str(source.path)
    for i, each in enumerate(frames, 1):
        origin = f"frame {i}" if len(frames) > 1 else "the frame"
        reader.add_frame(lines_of_frame(each.frame), each.label, origin)
        yield origin


def from_files(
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
        reader = Reader(suite, hints, warnings, skipped)
        with _showing_the_way_in(suite.name):
            origins = list(_hand_over(listed, frames, reader))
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


def nothing_found(
    places: str, suite: str | None, warnings: Sequence[str], skipped: Sequence[str]
) -> ValueError:
    why = f" ({warnings[0]})" if warnings else ""
    if skipped:  # a reason that names an option is the most likely to help
        telling = min(skipped, key=lambda note: ("--column error" not in note, " --" not in note))
        why = f" ({len(skipped)} files skipped, such as {telling})"
    return ValueError(f"no results{f' of {suite}' if suite else ''} in {places}{why}")
