"""The rules of a run, as users see them. Each year's module in `suites` supplies the figures."""

from dataclasses import dataclass

from cecbench.common import RunFinished

__all__ = ["Protocol", "RunFinished"]


@dataclass(frozen=True)
class Protocol:
    """What a competition prescribes for one function at one dimension.

    Attributes:
        budget: Evaluations per run.
        checkpoints: The evaluation counts at which the best error is recorded.
        runs: Independent runs.
        target: A run stops at an error below this (CEC 2005: at most this).
        accuracy: The error that counts as a success. Only CEC 2005 sets it apart from `target`.
        official: Whether this function, dimension and variant are part of the competition.
    """

    budget: int
    checkpoints: tuple[int, ...]
    runs: int
    target: float
    accuracy: float
    official: bool
