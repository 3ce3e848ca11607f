"""The SQLite file of runs: its format, reading, writing and upkeep. It knows no campaign."""

from cecbench.store._reading import StoredRun, read
from cecbench.store._schema import MAGIC
from cecbench.store._upkeep import contents, drop, merge, rename
from cecbench.store._writing import Entrant, Failed, Finished, Store, writing

__all__ = [
    "MAGIC",
    "Entrant",
    "Failed",
    "Finished",
    "Store",
    "StoredRun",
    "contents",
    "drop",
    "merge",
    "read",
    "rename",
    "writing",
]
