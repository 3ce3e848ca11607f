"""An optimizer in a module of its own, so that a campaign's worker need not import pytest."""


def guess(run, rng):
    """Random search, in one batch."""
    run(rng.uniform(run.init_lower, run.init_upper, (run.budget, run.dim)))
