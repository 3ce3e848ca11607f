"""The IEEE CEC single-objective benchmarks, equal to the organisers' programs.

    f = cecbench.get("cec2017", 5, dim=10)
    run = cecbench.Recorder(f)

The names in `__all__` are the public interface. Everything else may change.
"""

from cecbench.function import Function, Suite, get, suite
from cecbench.protocol import Protocol
from cecbench.recorder import Record, Recorder, RunFinished

__version__ = "0.1.0"

__all__ = ["Function", "Protocol", "Record", "Recorder", "RunFinished", "Suite", "get", "suite"]
