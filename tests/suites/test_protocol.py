"""Protocol constants against the lists in the organisers' reports."""

import pytest

import cecbench
from cecbench.suites._years import BUILT_IN

TENTHS = [10_000 * k for k in range(1, 11)]
# fmt: off
CHECKPOINTS = {
    (2005, 10): [1000, 10000, 100000, 100000],
    (2005, 50): [1000, 10000, 100000, 500000],
    (2013, 10): [1000, *TENTHS],
    (2014, 10): [1000, 2000, 3000, 5000, *TENTHS],
    (2017, 100): [10 * c for c in (1000, 2000, 3000, 5000, *TENTHS)],
    (2015, 10): [*range(5, 50, 5), *range(50, 501, 50)],
    (2015, 30): [*range(15, 150, 15), *range(150, 1501, 150)],
    (2020, 5): [400, 551, 761, 1050, 1449, 2000, 2759, 3807, 5253, 7247, 10000, 13797, 19036,
                26265, 36238, 50000],
    (2020, 10): [1000, 1584, 2511, 3981, 6309, 10000, 15848, 25118, 39810, 63095, 100000, 158489,
                 251188, 398107, 630957, 1000000],
    (2020, 15): [888, 1527, 2625, 4513, 7757, 13333, 22916, 39389, 67700, 116362, 200000, 343754,
                 590835, 1015511, 1745432, 3000000],
    (2020, 20): [1250, 2275, 4143, 7542, 13732, 25000, 45514, 82861, 150854, 274640, 500000,
                 910282, 1657227, 3017088, 5492802, 10000000],
    (2021, 10): [200, 316, 502, 796, 1261, 2000, 3169, 5023, 7962, 12619, 20000, 31697, 50237,
                 79621, 126191, 200000],
    (2021, 20): [125, 227, 414, 754, 1373, 2500, 4551, 8286, 15085, 27464, 50000, 91028, 165722,
                 301708, 549280, 1000000],
}
# fmt: on
CHECKPOINTS |= {(2022, dim): CHECKPOINTS[2021, dim] for dim in (10, 20)}


@pytest.mark.parametrize(("suite", "dim"), CHECKPOINTS)
def test_checkpoints_and_budget(suite, dim):
    protocol = cecbench.get(suite, 1, dim).protocol
    assert list(protocol.checkpoints) == CHECKPOINTS[suite, dim]
    assert protocol.budget == CHECKPOINTS[suite, dim][-1]
    assert protocol.official


@pytest.mark.parametrize(
    ("suite", "dims", "runs", "target", "problems"),
    [
        (2005, (10, 30, 50), 25, 1e-8, 75),
        (2013, (10, 30, 50), 51, 1e-8, 84),
        (2014, (10, 30, 50, 100), 51, 1e-8, 120),
        (2015, (10, 30), 20, 1e-3, 30),
        (2017, (10, 30, 50, 100), 51, 1e-8, 116),
        (2020, (5, 10, 15, 20), 30, 1e-8, 38),
        (2021, (10, 20), 30, 1e-8, 100),
        (2022, (10, 20), 30, 1e-8, 24),
    ],
)
def test_the_competition(suite, dims, runs, target, problems):
    assert cecbench.suite(suite).dims == dims
    protocols = [f.protocol for dim in dims for f in cecbench.suite(suite).functions(dim)]
    assert [(p.runs, p.target, p.official) for p in protocols] == [(runs, target, True)] * problems


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ((2017, 2, 10), {}),
        ((2017, 1, 20), {}),
        ((2020, 6, 5), {}),
        ((2020, 4, 10), {"variant": "nov2019"}),
        ((2021, 1, 10), {"variant": "101"}),
        ((2005, 4, 10), {"noise": False}),
    ],
)
def test_outside_the_competition(arguments, options):
    assert not cecbench.Recorder(cecbench.get(*arguments, **options)).record.official


def test_budget_where_the_year_gives_none():
    assert [cecbench.get(*case).protocol.budget for case in ((2020, 1, 30), (2022, 1, 2))] == [
        300_000,
        20_000,
    ]


def test_accuracy_levels_and_ranges_of_2005():
    functions = cecbench.suite(2005).functions(10)
    assert [f.protocol.accuracy for f in functions] == [1e-6] * 5 + [1e-2] * 11 + [1e-1] * 9
    upper = [*[100] * 6, 600, 32, 5, 5, 0.5, 3.141592653589793, 1, 100, *[5] * 11]
    assert [f.init_upper[0] for f in functions] == upper
    lower = {f.number: f.init_lower[0] for f in functions if f.init_lower[0] != -f.init_upper[0]}
    assert lower == {7: 0, 13: -3, 25: 2}
    assert [f.number for f in functions if f.noisy] == [4, 17, 24, 25]


def test_seed_tables():
    seed = BUILT_IN["cec2021"].rules.seeds.seed
    assert [seed(1, 10, run) for run in range(1, 6)] == [7449, 8923, 2426, 1296, 2251]
    assert [seed(1, 10, run) for run in (999, 1000)] == [4204, 8113]
    assert len({seed(1, 10, run) for run in range(1000)}) == 944
    assert seed(3, 20, 7) == seed(6, 10, 7)
    seed = BUILT_IN["cec2022"].rules.seeds.seed
    assert [seed(1, 10, run) for run in range(1, 5)] == [128, 512, 166, 538]
    assert sorted(seed(1, 10, run) for run in range(1000)) == list(range(1, 1001))
