"""The rules of a run, as users see them. Each year's module in `suites` supplies the figures."""

from dataclasses import dataclass

from cecbench.common import RunFinished

__all__ = ["Protocol", "RunFinished"]


@dataclass(frozen=True)
class Protocol:
    """What a suite prescribes for one function at one dimension. It is `Function.protocol`.

    Example:
        >>> protocol = cecbench.get("cec2017", 5, dim=10).protocol
        >>> protocol.budget, protocol.runs, protocol.checkpoints[:3]
        (100000, 51, (1000, 2000, 3000))

    Attributes:
        budget: The evaluations of a run.
        checkpoints: The evaluation counts at which the best error is recorded.
        runs: The number of independent runs.
        target: A run stops at an error below this, or in CEC 2005 at one that is at most this. It
            is minus infinity where runs never stop early.
        accuracy: The error that counts as a success. Only CEC 2005 sets it apart from `target`.
        official: Whether this function, dimension and variant are part of the competition.
    """

    budget: int
    checkpoints: tuple[int, ...]
    runs: int
    target: float
    accuracy: float
    official: bool
