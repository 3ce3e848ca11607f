"""Optimizers in Octave and MATLAB under a recorder. See docs/other-languages.md."""

from cecbench_octave._campaign import matlab_optimizer, optimizer

__all__ = ["matlab_optimizer", "optimizer"]
