"""The choices of how a report's tables and figures look."""

from dataclasses import dataclass
from typing import Literal, get_args

from cecbench.common import unknown

Layout = Literal["inline", "stacked", "rows"]
Curves = Literal["median", "mean"]


@dataclass(frozen=True)
class Form:
    """How algorithms stand side by side in a table, and what a convergence curve shows."""

    layout: Layout = "inline"
    curves: Curves = "median"

    def __post_init__(self) -> None:
        if self.layout not in get_args(Layout):
            raise unknown("layout", self.layout, get_args(Layout))
        if self.curves not in get_args(Curves):
            raise unknown("kind of curves", self.curves, get_args(Curves))

    def but(self, layout: Layout | None = None, curves: Curves | None = None) -> "Form":
        """Itself with those choices that are given."""
        return Form(layout or self.layout, curves or self.curves)
