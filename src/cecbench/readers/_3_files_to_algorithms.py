"""Which files of one source belong to which algorithm, and what each is called."""

import re
from collections import defaultdict
from collections.abc import Sequence

from cecbench.readers._1_paths_to_files import File
from cecbench.readers._2_names_to_problems import Name

# Names of folders, and prefixes of files, that tell nothing of the algorithm.
_PLAIN = re.compile(
    r"([-_ ]*(raw|final|all|results?|res|data|output|out|stats?|summary|errors?|table\d*|txt|csv"
    r"|history|best_fit|means?|runs|dim|func(tion)?|\(?[01]{3}\)?|\d+d?|[dfmn](?![a-z])))*[-_ ]*",
    re.IGNORECASE,
)
Named = tuple[File, Name]


def is_plain(text: str) -> bool:
    """Whether a name tells nothing of the algorithm."""
    # Digits are squeezed first, or a long number could be split in exponentially many ways.
    return len(text) <= 40 and bool(_PLAIN.fullmatch(re.sub(r"\d+", "1", text)))


def _home(file: File) -> tuple[str, ...]:
    """The nearest folder above a file whose name says something, or else the source."""
    folders = file.folders
    while len(folders) > 1 and is_plain(folders[-1]):
        folders = folders[:-1]
    return folders


def _alike(a: str, b: str) -> bool:
    return re.sub(r"[\W_]", "", a).lower() == re.sub(r"[\W_]", "", b).lower()


def _by_home_and_prefix(files: Sequence[Named]) -> dict[tuple[tuple[str, ...], str], list[Named]]:
    prefixes = defaultdict(set)
    for file, name in files:
        if name.number is not None and not is_plain(name.prefix):
            prefixes[_home(file)].add(name.prefix)
    groups = defaultdict(list)
    for file, name in files:
        prefix, siblings = "" if is_plain(name.prefix) else name.prefix, prefixes[_home(file)]
        if name.number is None:  # a table joins the algorithm beside it
            owners = [other for other in siblings if prefix.startswith(other)]
            prefix = max(owners or (siblings if len(siblings) == 1 else [prefix]), key=len)
        groups[_home(file), prefix].append((file, name))
    return groups


def algorithms(files: Sequence[Named], single: bool) -> dict[str, list[Named]]:
    """A folder or archive is one algorithm, named after it, unless its names show several.

    A single file is named by its prefix, or else by its folder.
    """
    groups = _by_home_and_prefix(files)
    labelled: dict[str, list[Named]] = defaultdict(list)
    prefixes = {prefix for _, prefix in groups}
    cases = [{(n.number, n.dim, n.variant) for _, n in group} for group in groups.values()]
    # One algorithm may be spread over folders, as long as they hold different cases.
    one = len(prefixes) == 1 and sum(map(len, cases)) == len(set().union(*cases))
    one = one and (len(groups) == 1 or prefixes != {""})
    for (home, prefix), group in groups.items():
        if single or (prefix and is_plain(home[-1]) and all(name.loose for _, name in group)):
            label = prefix or home[-1]
        elif one:
            label = home[-1] if len(groups) == 1 and _alike(home[-1], prefix) else home[0]
        else:
            alone = sum(other == home for other, _ in groups) == 1
            label = home[-1] if not prefix or (alone and len(home) > 1) else prefix
        labelled[label or "unnamed"] += group
    return labelled
