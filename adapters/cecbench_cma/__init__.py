"""pycma's CMA-ES under a recorder. See docs/libraries.md."""

from cecbench.adapting import require as _require

_require("cma", "cecbench_cma")

from cecbench_cma._campaign import optimizer

__all__ = ["optimizer"]
