"""Archives of beaten points. Each function gives the new number of entries."""

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place, part
from cecbench.optimizers.parts._draws import Draws, below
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
    dim, marks = points.shape[1], np.empty(count + len(gains))
    for k in range(count):
        marks[k] = archive[k, 0] + archive[k, dim - 1]
    for i in range(len(gains)):
        if gains[i] > 0:
            mark, alike, known = points[i, 0] + points[i, dim - 1], 0, False
            for k in range(count):  # a quick look, which seldom finds anything
                alike += marks[k] == mark
            for k in range(count if alike else 0):
                if marks[k] == mark and not known:
                    known = True
                    for j in range(dim):
                        known &= archive[k, j] == points[i, j]
            if not known:
                copy_row(archive, count, points, i)
                marks[count] = mark
                count += 1
    return count
