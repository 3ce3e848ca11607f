"""The feed rations for cattle, F51 to F57. Each variable is the amount of one feed.

The first row of a downloaded table has the prices, and the others have the feeds' contents.
"""

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Formula, Outputs, dot, njit, summed
from cecbench.suites._spec import Site

#: The dry matter, and the limits on protein, nutrients, calcium, phosphorus, the shares of
#: roughage and of moisture, and concentrates.
_BEEF = {
    51: (
        6.9,
        [
            (1.09, 2.17),
            (4.87, 5.2),
            (0.043, 0.086),
            (0.023, 0.046),
            (0.295, 0.36),
            (0.3, 0.4712),
            (9.2, 11.5),
        ],
    ),
    52: (
        9.8,
        [
            (1.28, 2.56),
            (7.3, 7.81),
            (0.005, 0.094),
            (0.031, 0.062),
            (0.2, 0.24),
            (0.3, 0.4),
            (9.8, 16.4),
        ],
    ),
    53: (
        8.7,
        [
            (1.17, 2.34),
            (6.94, 7.43),
            (0.038, 0.076),
            (0.034, 0.068),
            (0.085, 0.111),
            (0.25, 0.4),
            (11.6, 14.5),
        ],
    ),
    54: (
        5.6,
        [
            (0.56, 1.12),
            (3.23, 3.46),
            (0.018, 0.036),
            (0.0116, 0.04),
            (0.25, 0.9),
            (0.3, 0.4384),
            (7.47, 9.34),
        ],
    ),
}
_DAIRY = {
    55: (25.67, 0.0218, 0.062, 0.034, 0.021, 0.999),
    56: (65.24, 0.066, 0.159, 0.103, 0.052, 2.644),
    57: (30.05, 0.0259, 0.077, 0.096, 0.025, 1.214),
}
_ROUGHAGES, _FIRST_CONCENTRATE = 17, 33


def beef(at: Site) -> Formula:
    """F51 to F54."""
    table, (dry_matter, ranges) = at.stored("table", name="RM_feed"), _BEEF[at.spec.number]
    limits = np.array(ranges)

    @njit
    def ration(x: Array) -> Outputs:
        whole, g = summed(x), np.empty(limits.size)
        quantities = (
            *(dot(table[4], x), dot(table[3], x), dot(table[5], x), dot(table[6], x)),
            summed(x[:_ROUGHAGES]) / whole,
            dot(table[2], x) / whole,
            summed(x[_FIRST_CONCENTRATE:]),
        )
        for k, quantity in enumerate(quantities):
            g[2 * k], g[2 * k + 1] = limits[k, 0] - quantity, quantity - limits[k, 1]
        return dot(table[0], x), g, (dot(table[1], x) - dry_matter,)

    return ration


def dairy(at: Site) -> Formula:
    """F55 to F57."""
    table, targets = at.stored("table", name="RM_dairy"), np.array(_DAIRY[at.spec.number])
    prices, contents = (
        table[0].copy(),
        np.array([*table[[11, 1, 2, 12, 13]], table[1:11].sum(axis=0)]),
    )

    @njit
    def ration(x: Array) -> Outputs:
        h = np.empty(len(targets))
        for k in range(len(targets)):
            h[k] = dot(contents[k], x) - targets[k]
        return dot(prices, x), (), h

    return ration
