"""Where release 0.1.0 kept numba's type for a Recorder.

The index of a user's `@njit(cache=True)` function names it, and numba unpickles an index before
it looks for a hit. With this alias the old entries load and miss.
"""

from cecbench.runtime.numba_type import RecorderType as _RecorderType  # noqa: F401
