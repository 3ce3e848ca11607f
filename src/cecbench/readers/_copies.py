"""Tell when two files hold the same runs, one of them with fewer digits or only their ends."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from cecbench.common import Array
from cecbench.readers.finding._algorithms import is_plain
from cecbench.readers.finding._names import Name
from cecbench.readers.forms._named import Found
from cecbench.results import Series
from cecbench.suites import ZERO

#: A series, with the name of its file.
Read = tuple[Name, Found]
#: With fewer digits than this, numbers could agree by chance.
_FEWEST_DIGITS = 3


def _printed(numbers: Array) -> tuple[int, int]:
    """The most significant digits and the most decimals that some numbers have."""
    usable = numbers[np.isfinite(numbers) & (numbers != 0)].tolist()
    forms = [Decimal(repr(number)).normalize().as_tuple() for number in usable]
    digits = max((len(form.digits) for form in forms), default=0)
    return digits, max((-int(form.exponent) for form in forms), default=0)


def _rounds(coarse: Array, fine: Array) -> bool:
    digits, decimals = _printed(coarse)
    if digits < _FEWEST_DIGITS:
        return bool(np.allclose(coarse, fine, rtol=0, atol=ZERO, equal_nan=True))
    share, step = max(5.01 * 10.0**-digits, 1e-14), max(0.501 * 10.0 ** -max(decimals, 0), ZERO)
    return bool(np.allclose(coarse, fine, rtol=share, atol=step, equal_nan=True))


def _fuller(a: Series, b: Series) -> Series | None:
    """The one that says more, if both hold the same runs."""
    rows = min(len(a.errors), len(b.errors))
    is_alike = a.runs == b.runs > 0 and a.budget == b.budget and a.case == b.case
    if not is_alike or rows not in (1, max(len(a.errors), len(b.errors))):
        return None
    if not np.allclose(a.errors[-1], b.errors[-1], rtol=0.01, atol=1, equal_nan=True):
        return None
    if not np.allclose(a.final_violations, b.final_violations, rtol=0.01, atol=0):
        return None
    coarse, fine = sorted((a, b), key=lambda series: _printed(series.errors[-rows:])[0])
    if not _rounds(coarse.errors[-rows:], fine.errors[-rows:]):
        return None
    return max(a, b, key=lambda s: (len(s.errors), s.spent is not None, _printed(s.errors)[0]))


def _is_telling(series: Series) -> bool:
    """Whether its runs differ so much that no other algorithm's would be the same."""
    return len({each for each in series.errors[-1].tolist() if ZERO < abs(each) < math.inf}) > 1


def without_copies(read: Sequence[Read], skipped: list[str]) -> list[Read]:
    """Of an algorithm's files with the same runs of a problem, keep the one that says most."""
    kept: dict[object, list[Read]] = {}
    for name, found in read:
        own = kept.setdefault((found.series.algorithm, found.series.case), [])
        for i, (_, other) in enumerate(own):
            if best := _fuller(other.series, found.series):
                own[i] = own[i] if best is other.series else (name, found)
                spare = found.series if best is other.series else other.series
                skipped.append(f"{spare.source}: it is a copy of another file")
                break
        else:
            own.append((name, found))
    return [each for own in kept.values() for each in own]


def _are_saved_alike(a: Series, b: Series) -> bool:
    endings = {series.source.rpartition(".")[2] for series in (a, b)}
    return len(endings) == 1 and np.array_equal(a.errors, b.errors)


def _is_copy(copy: Sequence[Read], original: Sequence[Read]) -> bool:
    """Whether files of the same source and the same prefix hold only the runs of some others."""
    known = {(n.prefix, f.series.origin, f.series.case): f.series for n, f in original if n.number}
    pairs = [(known.get((n.prefix, f.series.origin, f.series.case)), f.series) for n, f in copy]
    if not all(a and _fuller(a, b) for a, b in pairs):
        return False
    # Two settings of an algorithm may well give the very same files.
    return any(a and _is_telling(b) and not _are_saved_alike(a, b) for a, b in pairs)


def without_copied_folders(
    by_label: Mapping[str, Sequence[Read]], given: Collection[str], skipped: list[str]
) -> Iterator[list[Found]]:
    """Each algorithm's series. A folder that only repeats another is no algorithm of its own."""
    groups = dict(by_label)
    for label in reversed([label for label in groups if label not in given]):
        others = (o for o in groups if o != label and o not in given)
        if label in groups and (
            other := next((o for o in others if _is_copy(groups[label], groups[o])), None)
        ):
            prefix = groups[label][0][0].prefix
            is_free = prefix in (label, other) or prefix not in groups
            name = prefix if is_free and not is_plain(prefix) else other
            both = [*groups.pop(other), *groups.pop(label)]
            named = [(n, f._replace(series=replace(f.series, algorithm=name))) for n, f in both]
            groups[name] = without_copies(named, skipped)
    return ([found for _, found in own] for own in groups.values())
