"""pygmo's algorithms under a recorder. See docs/libraries.md."""

from cecbench.adapting import require as _require

_require("pygmo", "cecbench_pygmo")

from cecbench_pygmo._campaign import optimizer

__all__ = ["optimizer"]
