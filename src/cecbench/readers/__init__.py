"""Other people's files to Results.

`finding` gives the files and what their names say, `cells` takes their content apart, and `forms`
makes series of it. `_reader` leads each file through the three.
"""

from cecbench.readers._load import load
from cecbench.readers._options import CHOICES, OPTIONS
from cecbench.readers._published import entries, incomplete_field

__all__ = ["CHOICES", "OPTIONS", "entries", "incomplete_field", "load"]
