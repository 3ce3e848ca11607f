"""The U-score and the score of 2026, on the reports' examples and against plain loops."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from cecbench.analysis._races import accuracy_and_speed, u_scores

P, Q, R = (
    np.array(runs, float).T
    for runs in (
        [[9, 4, 0, 0], [8, 8, 6, 6]],
        [[7, 3, 3, 1], [9, 9, 9, 2]],
        [[9, 4, 2, 2], [12, 9, 7, 7]],
    )
)
fields = arrays(float, (3, 5, 4), elements=st.integers(0, 6)).map(lambda a: -np.sort(-a, axis=1))


def test_a_worked_example():
    assert u_scores([P, Q, R]).tolist() == [3.5, 6, 2.5]
    assert u_scores([P, Q, R], ties_as_listed=True).tolist() == [4, 6, 2]
    accuracy, speed = accuracy_and_speed([P, Q, R])
    assert (accuracy.tolist(), speed.tolist()) == ([6, 6.5, 2.5], [6, 3, 6])


def test_runs_that_all_end_alike_race_to_that_end():
    slow, fast = (np.array([[9.0] * 25, [second] * 25, [0.1] * 25]) for second in (5, 0.1))
    assert u_scores([slow, fast]).tolist() == [0, 625]


def point(ours, theirs):
    return (ours < theirs) + 0.5 * (ours == theirs)


def first(curve, level):
    return next((k for k, error in enumerate(curve) if error <= level), len(curve) - 1)


@given(fields)
def test_against_pairs_of_runs(field):
    runs = [(owner, curve) for owner, own in enumerate(field) for curve in own.T]
    target, expected = field[:, -1].mean(), np.zeros((3, 3))
    for (owner, a), (rival, b) in itertools.permutations(runs, 2):
        keys = [(first(c, target), c[-1] * (first(c, target) == 4)) for c in (a, b)]
        level = max(a[-1], b[-1])
        expected[:, owner] += (
            point(*keys) * (owner != rival),
            point(a[-1], b[-1]),
            point(first(a, level), first(b, level)),
        )
    found = np.array([u_scores(field), *accuracy_and_speed(field)])
    assert found.tolist() == expected.tolist()
    assert (found[0].sum(), found[1:].sum()) == (4**2 * 3, 12 * 11)
