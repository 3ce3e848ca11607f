import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cecbench import analysis
from cecbench.analysis import _scores, _statistics
from cecbench.analysis._analysis import Analysis
from cecbench.results._results import Results
from cecbench.results._series import Series
from cecbench.suites._years import BUILT_IN, Case, chosen_variants, competition


def series(name, case, finals, **extra):
    budget = extra.pop("budget", case.benchmark.rules.budget(case.dim))
    return Series(name, case, "", budget, (budget,), np.array([finals], dtype=float), **extra)


def full_set(suite, **levels):
    """Each algorithm's final errors on every official problem, from a function of the case."""
    year = BUILT_IN[suite]
    cases = competition(year, chosen_variants(year, None))
    return [
        series(name, c, np.resize(level(c), year.rules.runs))
        for name, level in levels.items()
        for c in cases
    ]


def compare(found, variants=None, baseline=None):
    return Analysis(Results(found), variants, baseline)


def test_the_score_of_2017():
    c = compare(full_set("cec2017", a=lambda case: 1 if case.dim < 100 else 4, b=lambda case: 2))
    # SE: a 29 (0.6 + 1.6), b 29 * 2. SR: a 29 (0.6 + 0.8), b 29 (1.2 + 0.4).
    assert c.scores["score1"] == pytest.approx([50 * 2 / 2.2, 50])
    assert c.scores["score2"] == pytest.approx([50, 50 * 1.4 / 1.6])
    assert (c.order, c.verdict[0]) == (["a", "b"], "Official score")
    solved = compare(full_set("cec2017", a=lambda case: 0, b=lambda case: 1e-9))
    assert (solved.scores["total"].tolist(), solved.places) == ([100, 100], {"a": 1, "b": 1})


def test_the_scores_of_2020_and_2015_are_marked():
    c = compare(full_set("cec2020", a=lambda case: [1, 9], b=lambda case: 4))
    assert c.scores["score1"] == pytest.approx([50, 12.5])  # by the best run
    assert c.scores["score2"] == pytest.approx([25, 50])  # by the mean
    assert "unconfirmed" in " ".join(c.verdict)
    c = compare(full_set("cec2015", a=lambda case: [1, 1, 1, 5], b=lambda case: 1.25))
    assert (c.scores["total"].tolist(), c.order) == ([90, 75], ["b", "a"])
    assert "later revision" in c.verdict[1]


@pytest.mark.parametrize(("suite", "target"), [("cec2005", 1e-8), ("cec2019", 1e-9)])
def test_what_is_left_of_a_solved_runs_error_decides_nothing(suite, target):
    case, spread = Case(suite, 10, "", 4), np.linspace(1, 1.5, 25) * target
    levels = {"a": 0.1, "b": 0.6, "c": 1.1}
    c = Analysis(Results([series(n, case, spread * k) for n, k in levels.items()]), None, None)
    assert c.mean_ranks == {"a": 1.5, "b": 1.5, "c": 3}
    assert [c.tally(name, [case]) for name in "bc"] == [(0, 1, 0, 0), (0, 0, 1, 0)]
    assert c.results.summary()["best"].tolist() == [target * k for k in levels.values()]


def test_the_example_of_the_2022_report():
    case, order = Case("cec2022", 10, "", 1), "PRQQRPQPRQPR"
    row = []
    for name in "PQR":  # the first six are solved, and written in three ways
        places = np.array([i for i, each in enumerate(order) if each == name])
        errors = np.where(places < 6, {"P": 0, "Q": 1e-8, "R": 9e-9}[name], places)
        row.append(series(name, case, errors, spent=np.where(places < 6, 100 + places, 17.0)))
    assert _scores.METHODS["pairwise"].score(case.benchmark.rules.scoring, [row]).columns[
        "total"
    ].tolist() == [
        16,
        18,
        14,
    ]


@given(
    st.lists(
        st.lists(st.sampled_from([0, 1e-8, 1, 2, np.inf]), min_size=4, max_size=4),
        min_size=2,
        max_size=5,
    )
)
def test_2022_scores_add_up(finals):
    case, m = Case("cec2022", 10, "", 1), len(finals)
    row = [series("a", case, errors, spent=np.arange(4.0)) for errors in finals]
    assert (
        _scores.METHODS["pairwise"]
        .score(case.benchmark.rules.scoring, [row])
        .columns["total"]
        .sum()
        == 16 * m * (m - 1) / 2
    )


@pytest.mark.parametrize(
    ("spoil", "gap", "ranked"),
    [
        (lambda s: None, "b: lacks 1 of 116 problems: F30 at D=100", 115),
        (lambda s: series("b", s.case, s.finals[:50]), "b: has 50 runs where 51 are due", 116),
        (
            lambda s: series("b", s.case, s.finals, budget=5),
            "The budgets differ on F30 at D=100",
            115,
        ),
    ],
)
def test_an_incomplete_comparison_has_no_score(spoil, gap, ranked):
    *found, last = full_set("cec2017", a=lambda case: 2, b=lambda case: 1)
    c = compare([*found, *filter(None, [spoil(last)])])
    assert any(text.startswith(gap) for text in c.gaps)
    assert (c.scores, len(c.ranked), c.order, c.verdict[0]) == (
        {},
        ranked,
        ["b", "a"],
        "Unofficial ranking",
    )


def test_rank_sums_with_holms_correction():
    assert _statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    base = np.arange(20.0)
    tests = _statistics.rank_sums(
        [(base - 30, base), (base + 30, base), (base + 4.5, base), (base * 0, base * 0)]
    )
    assert [test.mark for test in tests] == ["+", "-", "=", "="]
    assert tests[2].p == stats.mannwhitneyu(base + 4.5, base).pvalue < 0.05  # a win without Holm


def test_friedman_and_the_critical_difference():
    values = np.random.default_rng(0).normal(size=(14, 4)) + np.array([0, 0.2, 1, 2])
    test = _statistics.friedman(stats.rankdata(values, axis=1))
    assert test.p == pytest.approx(stats.friedmanchisquare(*values.T).pvalue)
    # Nemenyi's q for four algorithms at 5% is 2.569.
    assert test.critical_difference == pytest.approx(2.569 * (20 / 84) ** 0.5, abs=1e-3)
    assert test.pairs[0, 3][1] < 0.05 < test.pairs[0, 1][1]
    assert _statistics.cliques([1, 1.5, 2, 2, 3.5, 5], 1.5) == [(1, 2), (2, 3.5), (3.5, 5)]


def test_the_tables_of_2005():
    counts = np.array([*range(100, 2100, 100), *[np.inf] * 5])
    s = series("a", Case("cec2005", 10, "", 1), np.arange(25, 0, -1), successes=counts)
    ((_, figures),) = analysis.errors_by_checkpoint(s)
    assert figures[:6] == [1, 7, 13, 19, 25, 13]
    expected = [
        100,
        700,
        1300,
        1900,
        np.nan,
        1050,
        np.std(counts[:20], ddof=1),
        0.8,
        1050 * 25 / 20,
    ]
    np.testing.assert_allclose(analysis.success(s), expected)


def test_the_ecdf():
    own = [
        series("a", Case("cec2017", 10, "", 1), [0, 1e4]),
        series("a", Case("cec2017", 10, "", 3), [0.9, 0.9]),
    ]
    assert analysis.share_of_targets(own, 1, analysis.target_range(own)) == pytest.approx(
        [(0.5 + 16 / 56) / 2]
    )
