"""What a result file's name says: the algorithm, the function, the dimension, the variant."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from cecbench.readers._evidence import Evidence
from cecbench.readers._words import DIM_MARK, MEAN, RUN, TIME, dims_in, is_beside_results
from cecbench.suites import SuiteSpec

EXTENSIONS = ("txt", "dat", "csv", "tsv", "out", "res", "mat", "xlsx", "xlsm", "xls")
FUNCTION_FIRST, DIM_FIRST = "function-dim", "dim-function"

_F, _D = r"(?P<f>\d{1,4})", r"(?P<d>\d{1,4})"
_FUNCTION = r"(?:f|fn|fun|func|function|prob|problem)[-_ #]{0,2}"
_DIM = r"(?:d|dim|dimension)[-_ #=]?"
# Names are read from the right. These say which number is which.
_MARKED = (
    rf"(?:_CEC\d+)?_?Problem#{_F}_problem_size#{_D}",
    rf"(?:[-_ ]+hist)?[-_ ]*(?<![a-z])(?:f|fun|func|function|fce)?[-_]?(?<!\d){_F}[-_ "
    rf"]*(?:d|dim)[-_]?{_D}",
    rf"[-_ ]*(?<![a-z]){_FUNCTION}{_F}[-_ ]*{_DIM}{_D}",
    rf"[-_ ]*(?<!\d){_F}[-_ ]*(?:d|dim)[-_]?{_D}",
    rf"[-_ ]*(?:(?<![a-z])f)?(?<!\d){_F}[-_ ]+{_D}d",
    rf"[-_ ]*(?<![a-z])(?:f|fun|func|function){_F}[-_ ]+{_D}",
    rf"[-_ ]*(?<![a-z\d])(?:d|dim){_D}[-_ ]*[fs]{_F}",
    rf"[-_ ]*(?<![a-z\d]){_D}d[-_ ]*f?{_F}",
)
#: These mark both numbers, so other words may follow them.
_WITHIN = (
    rf"[-_ ]*(?<![a-z]){_FUNCTION}{_F}[-_ ]*{_DIM}{_D}",
    rf"[-_ ]*(?<![a-z]){_FUNCTION}{_F}[-_ ]+{_D}d",
    rf"[-_ ]*(?<![a-z]){_DIM}{_D}[-_ ]*{_FUNCTION}{_F}",
    rf"[-_ ]*(?<![a-z\d]){_D}d[-_ ]*{_FUNCTION}{_F}",
)
_RUN = re.compile(rf"[-_ ]+(?:{RUN}|seed|r)[-_ #]?(\d{{1,10}})(?![a-z\d])", re.IGNORECASE)
_YEAR = re.compile(r"(?<![a-z])cec['_ -]?(?:20)?([012]\d)(?!\d)", re.IGNORECASE)
#: A table with one of these words in its name holds what was concluded from results.
_CONCLUSIONS = re.compile(
    r"(?<![a-z])(rank(s|ings?)?|p[-_ ]?values?|wilcoxon|friedman|holm|signs|wins|settings?"
    r"|config\w*|param(eter)?s)(?![a-z])",
    re.IGNORECASE,
)
_BARE = rf"[-_ ]*(?<!\d){_F}[-_ ]+{_D}"
#: For suites in which the function settles the dimension.
_FUNCTION_ALONE = re.compile(
    rf"(?:[-_ ]*results|_CEC\d+(?:_C?SOP)?)?[-_ ]*(?<![a-z]){_FUNCTION}{_F}(?:_Min_EV)?$",
    re.IGNORECASE,
)
_TABLE = rf"[-_ ]*(?:(?<![a-z])(?:d|dim)[-_]?|(?<![a-z\d])){_D}d?"
_SUFFIX = re.compile(r"(_expensive|_runs\d*|_pop_\d+)+$", re.IGNORECASE)
#: "F#4", "DE.F4.D10" and "Table2_D30", whose 2 is no function, and the plain form of each.
_SPELLINGS = (
    (re.compile("(?<=[-_ ][FD])#"), ""),
    (re.compile(r"\.(?=(?:[FD]|dim)\d+(?:\.|$))", re.IGNORECASE), "_"),
    (re.compile(r"(?<=table)\d+(?=[-_ ]+(?:d|dim)?\d+d?$)", re.IGNORECASE), ""),
)
_VARIANT = re.compile(r"_?\(([01]{3})\)|_([01]{3})(?=_)")
_OTHER = re.compile(
    rf"(?<![a-z])({TIME}|complexity|readme"
    r"|(best)?(solutions?|positions?)|best_?x|x_?best|(shift|shuffle|input|support)_?data|c?data_?files)(?![a-z])"
    r"|-r\d+-f?x$|(?-i:^M_\d+_D\d+(_n[rs])?$)",
    re.IGNORECASE,
)
_MEAN = re.compile(rf"(?<![a-z])({MEAN})(?![a-z])", re.IGNORECASE)
#: Words that only describe a file.
_DESCRIPTION = re.compile(
    r"(?:[-_ ]+(?:final|results?|errors?|best_fit|out(?:put)?|raw|data|log|copy|new|history"
    rf"|conv(?:ergence)?|curves?|{MEAN}|stats?|summary)| ?\(\d{{1,2}}\))$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Name:
    """A parsed name.

    Attributes:
        number: None for a table of all functions at one dimension.
        marked: Whether the name itself says which number is the dimension.
        loose: Whether it took some freedom to read it. Then a dimension of 0 is unknown.
        statistic: "mean" if the name says that the file holds means.
        run: The run, if the file holds only one.
        part: Whether it holds the costs or the violations, where those lie in two files.
        is_given: The user's pattern has said all this, so that nothing is to be checked.
    """

    prefix: str
    number: int | None
    dim: int
    marked: bool
    variant: str | None = None
    loose: bool = False
    statistic: str = ""
    run: int | None = None
    is_given: bool = False
    part: str = ""

    def swapped(self) -> "Name":
        """The reading with the dimension first."""
        return self if self.marked else replace(self, number=self.dim, dim=self.number or 0)

    def fits(self, benchmark: SuiteSpec) -> bool:
        """Whether the suite has such a problem. Entries hold files for undefined ones too."""
        if self.number is None:
            return self.dim in benchmark.dims
        if not 1 <= self.number <= len(benchmark.specs):
            return False
        spec = benchmark.specs[self.number - 1]
        return self.dim in (*spec.dims, *spec.refused, spec.nominal_dim)

    def fits_either_way(self, benchmark: SuiteSpec) -> bool:
        """Whether it fits with the function or with the dimension first."""
        return self.fits(benchmark) or self.swapped().fits(benchmark)


def split_extension(name: str) -> tuple[str, str | None]:
    """The stem and the extension, which is None if it is not one of a result file."""
    stem, dot, extension = name.rpartition(".")
    if (
        not dot
        or not re.fullmatch(r"[A-Za-z]\w{0,7}|7z", extension)
        or re.search(r"_\d", extension)
    ):
        return name, ""
    return stem, extension.lower() if extension.lower() in EXTENSIONS else None


def parse(stem: str, benchmark: SuiteSpec) -> Name | None:
    """The likeliest reading of a name without its extension, or None if it names no result."""
    stem, variant = _SUFFIX.sub("", stem[-300:].strip()), None
    for spelling, plain in _SPELLINGS:
        stem = spelling.sub(plain, stem)
    if (code := _VARIANT.search(stem)) and (code[1] or code[2]) in benchmark.variants:
        stem, variant = stem[: code.start()] + stem[code.end() :], code[1] or code[2]
    readings = []
    for pattern in (*_MARKED, _BARE, _TABLE):
        if match := re.search(f"{pattern}$", stem, re.IGNORECASE):
            number = None if pattern is _TABLE else int(match["f"])
            readings.append(
                Name(stem[: match.start()], number, int(match["d"]), pattern is not _BARE, variant)
            )
    if benchmark.fixes_dims and (match := _FUNCTION_ALONE.search(stem)):
        number = int(match["f"])
        alone = Name(stem[: match.start()], number, benchmark.dim_meant(number, 0), marked=True)
        if not any(name.marked and name.number for name in readings):  # else it states one
            readings.insert(0, alone)
    fitting = [name for name in readings if name.fits_either_way(benchmark)]
    name = next(iter(fitting + readings), None)
    if name and _MEAN.search(name.prefix):
        return replace(name, prefix=_undescribed(name.prefix), statistic="mean")
    return name


def _undescribed(stem: str) -> str:
    while match := _DESCRIPTION.search(stem):
        stem = stem[: match.start()]
    return stem


def parse_loosely(stem: str, folders: Sequence[str], benchmark: SuiteSpec) -> Name:
    """What a name gives without words such as "final", and with the dimension of its folder."""
    bare = _undescribed(stem[-300:].strip())
    statistic = "mean" if _MEAN.search(stem) else ""
    dims = [dim for text in (*folders, bare) for dim in dims_in(text)]
    dim = next((dim for dim in reversed(dims) if dim in benchmark.dims), 0)
    name = parse(bare, benchmark)
    if (name is None or not name.fits(benchmark)) and re.search(
        r"(?<![a-z])f[a-z]*_?\d+$", bare, re.I
    ):
        name = parse(f"{bare}_D{dim}", benchmark)
    if name is None or not name.fits_either_way(benchmark):
        name = Name(bare, None, dim, marked=True)
    return replace(name, loose=True, statistic=name.statistic or statistic)


def parse_within(stem: str, benchmark: SuiteSpec) -> Name | None:
    """A name whose marked numbers have words behind them: its run, or settings for its prefix."""
    stem = stem[-300:].strip()
    alone = [rf"[-_ ]*(?<![a-z]){_FUNCTION}{_F}"] if benchmark.fixes_dims else []
    for pattern in (*_WITHIN, *alone):
        if match := re.search(rf"{pattern}(?=[-_ .(])", stem, re.IGNORECASE):
            number, words = int(match["f"]), stem[match.end() :]
            dim = benchmark.dim_meant(number, int(match.groupdict().get("d") or 0))
            run, words = _RUN.search(words), _RUN.sub("", words)
            name = Name(stem[: match.start()] + _undescribed(words), number, dim, marked=True)
            if name.fits(benchmark):
                statistic = "mean" if _MEAN.search(words) else ""
                return replace(
                    name, loose=not run, statistic=statistic, run=int(run[1]) if run else None
                )
    return None


def _marks_aside(words: str) -> bool:
    """Whether some words, added to the name of a result file, make it that of other data."""
    return is_beside_results(words) or bool(re.fullmatch(r"x|param(eter)?s", words, re.IGNORECASE))


def ends_in_aside(stem: str) -> bool:
    """Whether a name's last words, such as "diversity", say that it holds no results."""
    return any(_marks_aside(stem[match.end() :]) for match in re.finditer("[-_ ]", stem[:300]))


def is_conclusion(text: str) -> bool:
    """Whether the name of a table speaks of ranks, tests or settings."""
    return bool(_CONCLUSIONS.search(text[-300:]))


def dims_of_folder(folders: Sequence[str], benchmark: SuiteSpec) -> tuple[str, set[int]]:
    """The nearest folder that states any of the suite's dimensions, and those."""
    for folder in reversed(folders):
        if dims := set(dims_in(folder)).intersection(benchmark.dims):
            return folder, dims
    return "", set()


def year_in(path: str) -> int | None:
    """The year of the last CEC that a path names."""
    years = _YEAR.findall(path)
    return 2000 + int(years[-1]) if years else None


def in_folders_dimension(
    name: Name, stem: str, folders: Sequence[str], benchmark: SuiteSpec
) -> Name:
    """A name that leaves the dimension to its function gives way to a folder that states one."""
    if name.number is None or not benchmark.fixes_dims or DIM_MARK.search(stem.replace("#", "")):
        return name
    dims = [dim for text in folders for dim in dims_in(text)]
    other = replace(name, dim=dims[-1]) if dims and _FUNCTION_ALONE.search(stem) else name
    return other if other.fits(benchmark) else name


def is_other(stem: str, folders: Sequence[str] = ()) -> bool:
    """Whether a name speaks of times, solutions or the suite's own data."""
    return bool(_OTHER.search(stem[-300:])) or any(map(_OTHER.fullmatch, folders))


def is_aside(prefix: str, others: Collection[str]) -> bool:
    """Whether a prefix is another one with a word such as "diversity" before or behind it."""
    for gap in re.finditer("[-_ ]+", prefix):
        before, after = prefix[: gap.start()], prefix[gap.end() :]
        if before and before in others and _marks_aside(after):
            return True
        if after and after in others and before.islower() and _marks_aside(before):
            return True  # with capitals, it is more likely a name such as "SR-DE"
    return False


def may_end_in_run(name: Name, benchmark: SuiteSpec) -> bool:
    """Whether "DE_4_10_5" may also be F4 at D = 10, with a run or a setting behind that."""
    before = re.search(r"(?:^|[-_ ])(\d{1,4})$", name.prefix)
    dim = name.number or 0
    if name.marked or before is None or dim not in benchmark.rules.budgets:
        return False
    return replace(name, number=int(before[1]), dim=dim).fits(benchmark)


def settle_order(
    names: Sequence[Name], benchmark: SuiteSpec, hint: str | None, example: str
) -> list[Name]:
    """One algorithm's names, with function and dimension in the order that is meant."""
    bare = [name for name in names if name.swapped() != name]
    fits = {
        FUNCTION_FIRST: all(name.fits(benchmark) for name in bare),
        DIM_FIRST: bool(bare) and all(name.swapped().fits(benchmark) for name in bare),
    }
    shown = [order for order, does in fits.items() if does]
    official = benchmark.rules.budgets.keys()
    dims, numbers = {name.dim for name in bare}, {name.number for name in bare}
    if len(shown) > 1 and dims <= official and not numbers <= official:
        shown = [FUNCTION_FIRST]  # as prescribed, against an order that leaves the competition
    order = Evidence(hint, names=shown[0] if len(shown) == 1 else None).answer()
    if not shown:
        raise ValueError(
            f"{example}: some names of this algorithm put the function first and others the "
            f"dimension, or the files are not of {benchmark.name}. Check --suite, or rename them"
        )
    if order is None:
        raise ValueError(
            f"{example}: cannot tell whether the function or the dimension comes first in the "
            f"name. Give the rest of the set, or --order {FUNCTION_FIRST} or --order {DIM_FIRST}"
        )
    if bare and not fits[order]:
        raise ValueError(
            f"{example}: with --order {order}, some names of this algorithm give no problem of "
            f"{benchmark.name}. They would in the other order"
        )
    return [name.swapped() if order == DIM_FIRST else name for name in names]
