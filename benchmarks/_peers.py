"""The other implementations, each as a pair: a function of a point and one of a batch."""

import os
import tempfile

SUITES = {
    "minionpy": ("cec2014", "cec2017", "cec2019", "cec2020", "cec2022"),
    "pygmo": ("cec2013", "cec2014"),
    "ioh": ("cec2022",),
    "opfunu": tuple(
        f"cec{year}" for year in (2005, 2010, 2013, 2014, 2015, 2017, 2019, 2020, 2021, 2022)
    ),
}


def load(peer, suite, number, dim):
    """The peer's calls for a point and for a batch. Either is None if it has no such call."""
    year = suite[3:]
    if peer == "minionpy":
        import minionpy

        return None, getattr(minionpy, f"CEC{year}Functions")(number, dim).cpp_func
    if peer == "pygmo":
        import pygmo

        return pygmo.problem(getattr(pygmo, suite)(number, dim)).fitness, None
    if peer == "ioh":
        import ioh

        problem = ioh.problem.CEC2022.create(1000 + number, 1, dim)
        return problem, problem
    if peer == "cec2013lsgo":
        from cec2013lsgo.cec2013 import Benchmark

        os.chdir(tempfile.mkdtemp())  # its recorder writes files
        return Benchmark().get_function(number), None
    import opfunu

    return getattr(getattr(opfunu.cec_based, suite), f"F{number}{year}")(ndim=dim).evaluate, None
