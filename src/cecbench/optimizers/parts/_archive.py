"""Archives of beaten points. Each function gives the new number of entries."""

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place, part
from cecbench.optimizers.parts._draws import STEP, Draws, below
from cecbench.optimizers.parts._population import copy_row


@in_place
def archive_one(s: Draws, archive: Array, count: int, room: int, points: Array, i: int) -> int:
    """Archive a point. In a full archive it overwrites a random entry.

    Args:
        count: How many entries it has.
        room: How many it may have.
        i: The row of the point.

    Returns:
        The new number of entries.
    """
    if room > 0:
        copy_row(archive, count if count < room else below(s, room), points, i)
    return min(count + 1, room)


@in_place
def archive_winners(
    s: Draws, archive: Array, count: int, room: int, points: Array, gains: Array
) -> int:
    """Archive the points that have a gain, each as `archive_one` does.

    Args:
        count: How many entries it has.
        room: How many it may have.

    Returns:
        The new number of entries.
    """
    for i in range(len(gains)):
        if gains[i] > 0:
            count = archive_one(s, archive, count, room, points, i)
    return count


@in_place
def cut_at_random(s: Draws, archive: Array, count: int, room: int) -> int:
    """Drop random entries of an archive until the rest fit.

    Args:
        count: How many entries it has.
        room: How many it may have.

    Returns:
        The new number of entries.
    """
    while count > room:
        copy_row(archive, below(s, count), archive, count - 1)
        count -= 1
    return count


@part
def archive_distinct(archive: Array, count: int, points: Array, gains: Array) -> int:
    """Archive the points that have a gain, unless they are there already.

    Args:
        archive: Its entries, with a spare row for each point.
        count: How many entries it has.

    Returns:
        The new number of entries.
    """
    size = 64
    while size < 4 * (count + len(gains)):
        size *= 2
    table = np.zeros(size, np.int32)  # a hash table of the entries' rows, counted from 1
    for k in range(count):
        place = _hash(archive, k) & (size - 1)
        while table[place]:
            place = (place + 1) & (size - 1)
        table[place] = k + 1
    for i in range(len(gains)):
        if gains[i] > 0:
            place = _hash(points, i) & (size - 1)
            while table[place] and not _are_equal(archive, table[place] - 1, points, i):
                place = (place + 1) & (size - 1)
            if not table[place]:
                copy_row(archive, count, points, i)
                table[place] = count = count + 1
    return count


@in_place
def _hash(points: Array, i: int) -> int:
    """Of a few coordinates' bits, since a converged population differs only in the last ones."""
    mixed, dim = np.uint64(0), points.shape[1]
    for j in range(min(dim, 6)):
        mixed = (mixed ^ np.float64(points[i, dim - 1 - j] + 0.0).view(np.uint64)) * STEP
    return int(np.int64(mixed >> np.uint64(36)))


@in_place
def _are_equal(archive: Array, k: int, points: Array, i: int) -> bool:
    differences = 0
    for j in range(points.shape[1]):
        differences += archive[k, j] != points[i, j]
    return differences == 0
