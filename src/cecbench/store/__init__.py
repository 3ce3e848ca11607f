"""The SQLite file of runs: its format, reading and writing. It knows no campaign."""

from cecbench.store._reading import StoredRun, read
from cecbench.store._schema import MAGIC
from cecbench.store._writing import Entrant, Failed, Finished, Store, writing

__all__ = ["MAGIC", "Entrant", "Failed", "Finished", "Store", "StoredRun", "read", "writing"]
