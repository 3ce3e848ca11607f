"""mealpy's optimizers under a recorder. See docs/libraries.md."""

from cecbench.adapting import require as _require

_require("mealpy", "cecbench_mealpy")

from cecbench_mealpy._campaign import optimizer

__all__ = ["optimizer"]
