"""The SQLite file of runs: its format, reading, writing and upkeep. It knows no campaign."""

from cecbench.store._opening import is_database
from cecbench.store._reading import StoredRun, read
from cecbench.store._upkeep import contents, drop, merge, rename
from cecbench.store._writing import Entrant, Failed, Finished, Store, writing

__all__ = [
    "Entrant",
    "Failed",
    "Finished",
    "Store",
    "StoredRun",
    "contents",
    "drop",
    "is_database",
    "merge",
    "read",
    "rename",
    "writing",
]
