"""Nothing is dropped or pooled in silence."""

import pytest

import cecbench
from guessing import guess
from support import guessed_records


def test_a_named_algorithm_without_runs_is_mentioned():
    sources = {"mine": guessed_records(10) + guessed_records(30), "rival": guessed_records(30)}
    assert "rival" in str(cecbench.compare(sources, algorithms=["mine", "rival"], dim=10).notes)


def test_an_unknown_label():
    with pytest.warns(match="'mnie'; did you mean mine"):
        assert cecbench.load({"mine": guessed_records()}).records("mnie") == []


def test_two_rules_for_the_bounds_under_one_label():
    mixed = guessed_records() + guessed_records(seeds=range(3, 6), strict_bounds=False)
    assert len(cecbench.load({"mine": mixed}).records()) == 6  # none has left the box
    stray = cecbench.Recorder(cecbench.get(2017, 1, 10), 20, strict_bounds=False)
    stray(2 * stray.upper)
    with pytest.raises(ValueError, match="strict bounds"):
        cecbench.load({"mine": [*mixed, stray]})


def test_runs_that_repeat_a_seed():
    """The organisers' table gives runs 14 and 26 of this function one seed."""
    results = cecbench.run(2021, guess, dim=10, functions=5, variants="111", budget=5, debug=True)
    assert any("the seed of another run" in text for text in results.warnings)


def test_a_flag_given_as_text():
    with pytest.raises(ValueError, match="strict_bounds must be True or False"):
        cecbench.Recorder(cecbench.get(2017, 1, 10), strict_bounds="False")
