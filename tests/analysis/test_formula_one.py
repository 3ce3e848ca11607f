"""Formula-1 points, from published mean errors at the last checkpoint."""

import numpy as np
import pytest

import cecbench
from support import cli, rows_of, save

#: MOS: LaTorre et al. (2013). SHADE-ILS: Molina et al. (2018). The others: the organisers' site.
OF_2013 = """function,MOS,SHADE-ILS,IHDELS,CC-CMA-ES,VMODE
1,0,2.69e-24,4.80e-29,5.77e-9,8.51e-4
2,8.32e2,1.00e3,1.27e3,1.33e3,5.51e3
3,9.17e-13,2.01e1,2.00e1,1.51e-13,3.41e-4
4,1.74e8,1.48e8,3.09e8,2.19e9,8.48e9
5,6.94e6,1.39e6,9.68e6,7.28e14,7.28e14
6,1.48e5,1.02e6,1.03e6,5.87e5,1.99e5
7,1.62e4,7.41e1,3.18e4,7.44e6,3.44e6
8,8.00e12,3.17e11,1.36e12,3.88e14,3.26e13
9,3.83e8,1.64e8,7.12e8,3.71e8,7.51e8
10,9.02e5,9.18e7,9.19e7,7.55e5,9.91e6
11,5.22e7,5.11e5,9.87e6,1.58e8,1.58e8
12,2.47e2,6.18e1,5.16e2,1.27e3,2.34e3
13,3.40e6,1.00e5,4.02e6,6.69e8,2.43e7
14,2.56e7,5.76e6,1.48e7,7.10e7,9.35e7
15,2.35e6,6.25e5,3.13e6,3.03e7,1.11e7
"""
#: LaTorre et al. (2012), Table III.
OF_2010 = """function,DECC-G,MLCC,MOS
1,2.93e-7,1.53e-27,0
2,1.31e3,5.57e-1,1.97e2
3,1.39e0,9.88e-13,1.12e0
4,1.70e13,9.61e12,1.91e10
5,2.63e8,3.84e8,6.81e8
6,4.96e6,1.62e7,1.99e7
7,1.63e8,6.89e5,0
8,6.44e7,4.38e7,1.12e6
9,3.21e8,1.23e8,8.78e6
10,1.06e4,3.43e3,7.86e3
11,2.34e1,1.98e2,1.99e2
12,8.93e4,3.49e4,0
13,5.12e3,2.08e3,1.36e3
14,8.08e8,3.16e8,1.82e7
15,1.22e4,7.11e3,1.54e4
16,7.66e1,3.76e2,3.97e2
17,2.87e5,1.59e5,4.66e-5
18,2.46e4,7.09e3,3.91e3
19,1.11e6,1.36e6,3.41e4
20,4.06e3,2.05e3,8.31e2
"""


def totals(comparison, column="total"):
    return dict(comparison.scores()[["algorithm", column]].itertuples(index=False))


def test_the_table_of_2013():
    output = cli("report", save("means.csv", OF_2013), "--suite=cec2013-lsgo")
    assert [(row["algorithm"], float(row["total"])) for row in rows_of("report/scores.csv")] == [
        ("SHADE-ILS", 317),
        ("MOS", 279),
        ("IHDELS", 221),
        ("CC-CMA-ES", 207),
        ("VMODE", 180),
    ]
    assert "only 15 of the 45 contests" in output
    assert 4.8e-29 in [float(row["mean"]) for row in rows_of("report/summary.csv")]


def test_the_table_of_2010_is_marked_unconfirmed():
    comparison = cecbench.compare(save("means.csv", OF_2010), suite=2010)
    assert totals(comparison) == {"DECC-G": 346, "MLCC": 385, "MOS": 429}
    assert "unconfirmed" in cli("report", "means.csv", "--suite=2010")


def site_table(functions, **errors):
    """Each algorithm's 25 runs at each milestone, the same on every function."""
    lines = [["alg", "milestone", *(f"F{n}" for n in range(1, functions + 1))]]
    for name, rows in errors.items():
        for milestone, runs in zip(("1.2e+05", "6e5", "3000000"), rows, strict=True):
            lines += [[name, milestone, *[e] * functions] for e in np.resize(runs, 25).tolist()]
    return save("site.csv", "".join(",".join(map(str, line)) + "\n" for line in lines))


def test_each_milestone_has_a_total_and_tiny_errors_decide():
    table = site_table(15, a=[5, 4, 2e-29], b=[6, 4, [0, 0, 9e-29]], c=[7, 1, 1e-9])
    by_means = cecbench.compare(table, suite="cec2013-lsgo")
    assert totals(by_means, "points_120000") == {"a": 375, "b": 270, "c": 225}
    assert totals(by_means, "points_600000") == {"a": 270, "b": 270, "c": 375}
    assert totals(by_means) == {"a": 375, "b": 270, "c": 225}
    by_medians = cecbench.compare(table, suite="cec2013-lsgo", score="median")
    assert totals(by_medians) == {"a": 270, "b": 375, "c": 225}
    with pytest.raises(ValueError, match="median"):
        cecbench.compare(table, suite="cec2013-lsgo", score="medain")


def test_2010_has_three_hundred_contests():
    table = site_table(20, a=[[5, 6], [3, 4], [1, 2]], b=[[15, 26], [13, 24], [11, 22]])
    assert totals(cecbench.compare(table, suite=2010)) == {"a": 300 * 25, "b": 300 * 18}
