"""The SQLite file of runs: its format, reading, writing and upkeep. It knows no campaign."""

from cecbench.store._merging import merge
from cecbench.store._opening import is_database
from cecbench.store._reading import StoredRun, labels_in, read
from cecbench.store._saving import save
from cecbench.store._suites import Use, Version, joined_name
from cecbench.store._upkeep import contents, drop, rename
from cecbench.store._writing import Entrant, Failed, Finished, Outcome, Store, writing

__all__ = [
    "Entrant",
    "Failed",
    "Finished",
    "Outcome",
    "Store",
    "StoredRun",
    "Use",
    "Version",
    "contents",
    "drop",
    "is_database",
    "joined_name",
    "labels_in",
    "merge",
    "read",
    "rename",
    "save",
    "writing",
]
