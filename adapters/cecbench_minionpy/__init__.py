"""minionpy's algorithms under a recorder. See docs/libraries.md."""

from cecbench.adapting import require as _require

_require("minionpy", "cecbench_minionpy")

from cecbench_minionpy._campaign import optimizer

__all__ = ["optimizer"]
