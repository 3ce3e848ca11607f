"""Optimizers in C, C++, Fortran and Rust under a recorder. See docs/other-languages.md."""

from pathlib import Path as _Path

from cecbench_c._library import optimizer

__all__ = ["include", "optimizer"]


def include() -> str:
    """Find the header `cecbench.h`.

    Returns:
        Its folder, for a compiler's option `-I`.
    """
    return str(_Path(__file__).with_name("include"))
