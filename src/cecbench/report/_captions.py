"""The words that captions and file names share."""

import zlib
from collections.abc import Callable, Sequence

from cecbench.analysis import ALPHA, UNTESTABLE, Analysis
from cecbench.exports import file_names
from cecbench.report._tables import after, budgets, effort
from cecbench.results import is_selection
from cecbench.suites import Case


def place_of(dim: int, variant: str) -> str:
    """A dimension and a variant, in a file's name."""
    return (f"D{dim}" if dim else "all") + (f"-{variant}" if variant else "")


def dim_title(dim: int) -> str:
    """A table's dimension in words."""
    return f"D = {dim}" if dim else "each function's own D"


def title_of(c: Analysis, cases: Sequence[Case], name: str | None = None) -> str:
    """The suite, dimension, variant, budget and runs of some problems, for one algorithm or all."""
    own = [s for case in cases for s in c.by_case[case].values() if name in (None, s.algorithm)]
    dim, variant = cases[0].table_dim, cases[0].variant
    title = f"{c.benchmark.name}, {dim_title(dim)}" + (f", variant {variant}" if variant else "")
    return title + (
        after(c) + effort(own).removeprefix(budgets(own)) if c.at else f", {effort(own)}"
    )


def method(c: Analysis) -> str:
    """The rank-sum tests in words."""
    correction = "with Holm's correction" if c.corrected else "uncorrected"
    return f"two-sided rank-sum tests at the {ALPHA:.0%} level, {correction}"


def signs(c: Analysis) -> str:
    """What the signs mean."""
    if c.ours:
        text = (
            f"+, = and - say that {c.ours} is better than, tied with and worse than that algorithm"
        )
    else:
        text = f"+, = and - mark better than, tied with and worse than {c.baseline}"
    if c.has_too_few_runs:
        text += f"; {UNTESTABLE} marks a test with too few runs to find any difference"
    return text


def tests_note(c: Analysis) -> str:
    """What a table's note says of its signs."""
    return f"{signs(c)}. They are from {method(c)}."


def anchor(case: Case) -> str:
    """A problem, in a file's name or an address."""
    return "-".join(filter(None, (f"F{case.number}", case.variant, f"D{case.dim}")))


def problem_title(c: Analysis, case: Case) -> str:
    """A problem in words."""
    if case.benchmark.description:
        suite = "" if case.suite == case.label else f"{case.suite}: "
        return f"{suite}{case.label}, D = {case.dim}{after(c)}"
    return f"{case.suite} {case}: {case.spec.name}{after(c)}"


def plotted(case: Case) -> str:
    """What a problem's axes show: errors wherever the least value is known."""
    return "value" if case.spec.f_opt is None or case.spec.maximize else "error"


def labeller(c: Analysis) -> Callable[[str], str]:
    """What gives a table's name its LaTeX label. Each selection has labels of its own."""
    suite = file_names([c.benchmark.name])[0]
    suffix = ""
    if is_selection(c.results) or not c.official_variants:
        chosen = c.columns, [case[1:] for case in c.by_case], c.variants, c.at, c.values
        suffix = f"-{zlib.crc32(ascii(chosen).encode()):08x}"
    return lambda name: f"tab:{suite}-{name}{suffix}"
