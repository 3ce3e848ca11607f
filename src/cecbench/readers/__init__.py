"""Other people's files to Results.

A file takes the numbered modules in order, from bytes to series. `_reader` leads it through them.
"""

from cecbench.readers._load import CHOICES, load
from cecbench.readers._published import entries, incomplete_field

__all__ = ["CHOICES", "entries", "incomplete_field", "load"]
