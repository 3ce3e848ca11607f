"""The sizes that everything is built for."""

MAX_DIM = 100
MAX_BUDGET = 10**12
