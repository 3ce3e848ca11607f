"""The sizes that everything is built for, and the type of its arrays."""

import numpy as np
from numpy.typing import NDArray

#: The largest dimension at which a batch shares the lanes, and the largest that the kernels take.
MAX_BLOCK_DIM, MAX_DIM = 100, 1000
#: Of users' own problems: the variables and the constraints of one, and how many form a suite.
MAX_VARIABLES, MAX_CONSTRAINTS, MAX_FUNCTIONS = 10_000, 100_000, 10_000
MAX_BUDGET = 10**12
MAX_RUNS = 1_000_000
MAX_LABEL = 200

#: The heights of a matrix's panels for a batch: as many sums as fit the registers of AVX2.
ROWS_AT_ONCE = (2, 3, 4, 5, 6)
#: And for a lone point, in groups of OCTET rows.
OCTET, OCTETS_AT_ONCE = 8, (1, 2, 3, 4)
#: Added to a panel's height if each product is to be rounded before it is added.
UNFUSED = 8


Array = NDArray[np.float64]
