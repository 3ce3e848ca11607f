"""Join the series of all sources, and say what looks wrong among them."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from cecbench.common import counted
from cecbench.readers._words import is_other_quantity
from cecbench.readers.finding._algorithms import spelling
from cecbench.results import Series, faults, list_cases
from cecbench.suites import ZERO, Case

#: So many means that agree with another label's are no chance.
_FEWEST_ALIKE = 2
#: So many warnings that differ only in their figures are each given in full.
_MOST_APART = 3


def _are_equal(a: Series, b: Series) -> bool:
    """Whether two files of one name, in different places, say the very same."""
    names = {re.split(r"[/\\]", series.source)[-1] for series in (a, b)}
    if a.stored or b.stored or len(names) > 1 or a.source == b.source:
        return False
    return (a.checkpoints, a.stated) == (b.checkpoints, b.stated) and np.array_equal(
        a.errors, b.errors
    )


def _lies_beside(table: Series, runs: Series) -> bool:
    """Whether the table is in the folder of the runs, or in one above it."""
    folder = re.sub(r"[^/\\]*$", "", table.source)
    return runs.source.startswith(folder)


def _restates(table: Sequence[Series], runs: dict[Case, Series]) -> bool:
    if not all(s.case in runs and _lies_beside(s, runs[s.case]) for s in table):
        return False
    means = [(s.statistics["mean"], runs[s.case].statistics["mean"]) for s in table]
    telling = sum(mean > ZERO for mean, _ in means)
    agree = all(math.isclose(*pair, rel_tol=1e-4, abs_tol=ZERO) for pair in means)
    return telling >= _FEWEST_ALIKE and agree


def without_restatements(
    found: Sequence[Series], given: Collection[str], skipped: list[str]
) -> list[Series]:
    """Leave out a table that was taken for an algorithm, but only has the means of another."""
    by_label = defaultdict(list)
    for series in found:
        by_label[series.algorithm].append(series)
    runs = {label: {s.case: s for s in own if s.runs} for label, own in by_label.items()}
    dropped = set()
    for label, own in by_label.items():
        if label not in given and not runs[label]:
            for other in (other for other in runs if _restates(own, runs[other])):
                skipped.append(
                    f"{own[0].source}: {label} only has the means of the runs of {other}"
                )
                dropped.add(label)
    return [series for series in found if series.algorithm not in dropped]


def _has_other_mean(stated: Series, runs: Series) -> bool:
    """Whether a stated mean is not that of the runs, even when printed with three digits."""
    means = runs.statistics["mean"], stated.statistics["mean"]
    return not math.isclose(*means, rel_tol=0.01, abs_tol=1e-4)


def without_contradicted(found: Sequence[Series], warnings: list[str]) -> list[Series]:
    """Leave out an algorithm's part of a table, if its runs contradict each mean that they can."""
    runs = {(series.algorithm, series.case): series for series in found if series.runs}
    checks = defaultdict(list)
    for series in found:
        if series.stated and (other := runs.get((series.algorithm, series.case))):
            checks[series.algorithm, series.source].append(_has_other_mean(series, other))
    wrong = [key for key, own in checks.items() if len(own) >= _FEWEST_ALIKE and all(own)]
    warnings += (
        f"{source}: none of its numbers for {label} is the mean of the runs, so it is left out"
        for label, source in wrong
    )
    return [s for s in found if s.runs or (s.algorithm, s.source) not in wrong]


def one_per_case(found: Iterable[Series], warnings: list[str]) -> list[Series]:
    """Refuse two files for one case. Statistics beside the runs themselves are only checked."""
    kept: dict[tuple[str, Case], Series] = {}
    for series in found:
        other = kept.setdefault((series.algorithm, series.case), series)
        if other is series or _are_equal(series, other):
            continue
        if bool(series.runs) == bool(other.runs):
            raise ValueError(
                f"two files for {series.case} of {series.algorithm}: {other.source} and "
                f"{series.source}. Leave one out with --skip, or tell them apart with "
                "label=path"
            )
        runs, stated = (series, other) if series.runs else (other, series)
        kept[series.algorithm, series.case] = runs
        if stated.stated and _has_other_mean(stated, runs):
            warnings.append(
                f"{stated.source}: its mean for {series.case} is not that of {runs.source}, which "
                "was used"
            )
    labels = {label: i for i, label in enumerate(dict.fromkeys(label for label, _ in kept))}
    return sorted(kept.values(), key=lambda series: (labels[series.algorithm], series.case))


def doubts(series: Sequence[Series]) -> Iterator[str]:
    """What a reader should know of the series as a whole."""
    if repaired := dict.fromkeys(s.algorithm for s in series if s.repaired_counts is not None):
        yield (
            f"the evaluation counts of {', '.join(repaired)} hold checkpoint numbers, or the "
            "budget for solved runs. For the score they were rebuilt, as the organisers did"
        )
    yield from (f"{s.source}: {fault}" for s in series if not s.stored for fault in faults(s))
    if extra := {
        s.case for s in series if not s.case.benchmark.takes_part(s.case.number, s.case.dim)
    }:
        yield f"{list_cases(extra)}: no part of the competition, so left out of scores"
    yield from _doubts_about_labels(series)


def _doubts_about_labels(series: Sequence[Series]) -> Iterator[str]:
    alike = defaultdict(list)
    for label in dict.fromkeys(s.algorithm for s in series):
        alike[spelling(label)].append(label)
    from_files = {s.algorithm for s in series if not s.stored}
    for label in sorted(filter(is_other_quantity, from_files)):
        yield f"{label!r} was taken for an algorithm. If it is none, leave it out with --skip"
    for letters, labels in alike.items():
        if letters and len(labels) > 1 and from_files.intersection(labels):
            yield (
                f"the labels {' and '.join(map(repr, labels))} differ only in case or punctuation, "
                "and were kept apart. If they are one algorithm, spell them alike"
            )


def merged(warnings: Iterable[str]) -> list[str]:
    """The warnings, with those as one that say the same of several files."""
    alike = defaultdict(list)
    for warning in dict.fromkeys(warnings):
        where, _, text = warning.partition(": ")
        alike[re.sub(r"-?\d[-+.\de]*", "0", text) or warning].append((where, text))
    found = []
    for own in alike.values():
        (first, text), is_same = own[0], len({text for _, text in own}) == 1
        others = list(dict.fromkeys(where for where, _ in own[1:]))
        if len(own) == 1 or (len(own) <= _MOST_APART and not is_same):
            found += [f"{where}: {text}" if text else where for where, text in own]
        elif is_same:
            found.append(f"{first} and {counted(len(others), 'other file')}: {text}")
        else:
            more = ", ..." if len(others) > _MOST_APART else ""
            found.append(
                f"{first}: {text}. The like holds {len(own) - 1} more times, in "
                f"{', '.join(others[:_MOST_APART])}{more}"
            )
    return found
