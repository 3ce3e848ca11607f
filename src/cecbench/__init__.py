"""The IEEE CEC single-objective benchmarks, equal to the organisers' programs.

    f = cecbench.get("cec2017", 5, dim=10)
    run = cecbench.Recorder(f)

The names in `__all__` are the public interface. Everything else may change.
"""

import importlib as _importlib
import typing as _typing

from cecbench.common import RunFinished
from cecbench.defining import define, define_suite
from cecbench.function import Function, Suite, get, suite
from cecbench.record import Protocol
from cecbench.recorder import Record, Recorder
from cecbench.runtime import Evaluation

__version__ = "0.4.0"

__all__ = [
    "Comparison",
    "Evaluation",
    "Function",
    "Protocol",
    "Record",
    "Recorder",
    "Results",
    "RunFinished",
    "Suite",
    "compare",
    "define",
    "define_suite",
    "get",
    "grid",
    "load",
    "plot_search",
    "run",
    "suite",
]

if _typing.TYPE_CHECKING:
    from cecbench.campaign import grid, run
    from cecbench.readers import load
    from cecbench.report import Comparison, compare, plot_search
    from cecbench.results import Results
else:
    _LATE = {
        "grid": "campaign",
        "run": "campaign",
        "load": "readers",
        "Results": "results",
        "compare": "report",
        "Comparison": "report",
        "plot_search": "report",
    }

    def __getattr__(name: str) -> object:
        """Import campaigns and results on first use, to keep `import cecbench` light."""
        if name not in _LATE:
            raise AttributeError(f"module 'cecbench' has no attribute {name!r}")
        return getattr(_importlib.import_module(f"cecbench.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
