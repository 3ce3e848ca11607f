"""The tables of CEC 2011's figures, which are CSV files beside this one. See docs/cec2011.md."""

import csv
import functools
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _column(cells: tuple[str, ...]) -> NDArray[Any]:
    return np.array(cells if cells[0].isalpha() else [float(cell) for cell in cells])


@functools.cache
def table(name: str) -> dict[str, NDArray[Any]]:
    """The columns of a table, by their headings."""
    text = (resources.files(__package__) / f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, map(_column, zip(*rows, strict=True)), strict=True))


def pricing_amounts() -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """F9's outputs, its demands, and its contracts by generator and load, in units of 100 MW."""
    outputs, demands = (
        table("network_30_generators")["output_mw"],
        table("network_30_loads")["demand_mw"],
    )
    contracts, listed = np.zeros((len(outputs), len(demands))), table("network_30_contracts")
    contracts[listed["generator"].astype(int), listed["load"].astype(int)] = listed["contract_mw"]
    return outputs / 100, demands / 100, contracts / 100
