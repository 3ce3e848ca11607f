"""Pick the members that a mutation uses. Where there is none to avoid, give -1."""

import math

from cecbench.optimizers.parts._compiling import in_place
from cecbench.optimizers.parts._draws import Draws, below, uniform
from cecbench.optimizers.parts._population import Indices


@in_place
def pick_other(s: Draws, n: int, avoided: int, also: int) -> int:
    """Pick any member but two.

    Args:
        avoided: A row not to pick.
        also: Another such row.

    Returns:
        Its row.
    """
    while True:
        pick = below(s, n)
        if (pick != avoided) & (pick != also):
            return pick


@in_place
def pick_elite(s: Draws, order: Indices, size: int, avoided: int) -> int:
    """Pick one of the best few members.

    Args:
        size: How many count as the best.
        avoided: A row not to pick.

    Returns:
        Its row.
    """
    while True:
        pick: int = order[below(s, size)]
        if pick != avoided:
            return pick


@in_place
def pick_with_archive(s: Draws, n: int, first: int, archived: int, avoided: int, also: int) -> int:
    """Pick a member or an entry of the archive.

    Args:
        first: The row at which the archive starts.
        archived: The number of its entries.
        avoided: A row not to pick.
        also: Another such row.

    Returns:
        Its row in the pool.
    """
    pick = pick_other(s, n + archived, avoided, also)
    return pick + (first - n) * (pick >= n)


@in_place
def pick_by_rank(s: Draws, order: Indices, pressure: float, avoided: tuple[int, int, int]) -> int:
    """Pick the member of rank r, out of n, with the weight exp(-pressure r / n).

    Args:
        pressure: How strongly better members are preferred.
        avoided: Three rows not to pick.

    Returns:
        Its row.
    """
    n, reach = len(order), 1.0 - math.exp(-pressure)
    while True:
        rank = int(math.log(1.0 - reach * uniform(s)) * (-n / pressure))
        pick: int = order[min(rank, n - 1)]
        if (pick != avoided[0]) & (pick != avoided[1]) & (pick != avoided[2]):
            return pick


@in_place
def pick_three(s: Draws, n: int, avoided: int) -> tuple[int, int, int]:
    """Pick three different members.

    Args:
        n: The number of members, at least 4.
        avoided: One that must not be among them.

    Returns:
        Their indices.
    """
    a = pick_other(s, n, avoided, avoided)
    b = pick_other(s, n, avoided, a)
    while True:
        c = pick_other(s, n, a, b)
        if c != avoided:
            return a, b, c


@in_place
def pick_by_slope(s: Draws, order: Indices, size: int, avoided: int, also: int) -> int:
    """Pick the member of rank r, out of n, with the weight n - r.

    Args:
        size: How many of the best may be picked.
        avoided: A row not to pick.
        also: Another such row.

    Returns:
        Its row.
    """
    while True:
        rank = below(s, size)
        pick: int = order[rank]
        if (below(s, len(order)) >= rank) & (pick != avoided) & (pick != also):
            return pick
