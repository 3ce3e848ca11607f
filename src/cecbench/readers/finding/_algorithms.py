"""Which files of one source belong to which algorithm, and what each is called."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from cecbench.readers._words import MEAN
from cecbench.readers.finding._files import MAX_FILE, File
from cecbench.readers.finding._names import Name

# Names of folders, and prefixes of files, that tell nothing of the algorithm.
_PLAIN = re.compile(
    r"([-_ ]*(raw|final|all|results?|res|data|output|out|stats?|summary|errors?|table\d*|txt|csv"
    rf"|cec'?|history|best_fit|{MEAN}|runs|dim(s|ensions?|ensional)?|func(tion)?|\(?[01]{{3}}\)?|\d+d?"
    r"|[dfmn](?![a-z])))*[-_ ]*",
    re.IGNORECASE,
)
_COPY = re.compile(r"(?<![a-z])(copy|backup|bak)(?![a-z])", re.IGNORECASE)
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


def spelling(label: str) -> str:
    """What is left of a label without its case and its punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", label)).lower()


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


def _are_one(groups: Mapping[tuple[tuple[str, ...], str], list[Named]]) -> bool:
    """One algorithm may be spread over folders, as long as they hold different cases."""
    prefixes = {prefix for _, prefix in groups}
    cases = [{(n.number, n.dim, n.variant, n.run) for _, n in group} for group in groups.values()]
    are_apart = sum(map(len, cases)) == len(set().union(*cases))
    return len(prefixes) == 1 and are_apart and (len(groups) == 1 or prefixes != {""})


def algorithms(files: Sequence[Named], single: bool) -> dict[str, list[Named]]:
    """A folder or archive is one algorithm, named after it, unless its names show several.

    A single file is named by its prefix, or else by its folder.
    """
    groups = _by_home_and_prefix(files)
    labelled: dict[str, list[Named]] = defaultdict(list)
    are_one, sharing = _are_one(groups), Counter(home for home, _ in groups)
    for (home, prefix), group in groups.items():
        if single or (prefix and is_plain(home[-1]) and all(name.loose for _, name in group)):
            label = prefix or home[-1]
        elif are_one:
            label = (
                home[-1] if len(groups) == 1 and spelling(home[-1]) == spelling(prefix) else home[0]
            )
        else:
            label = home[-1] if not prefix or (sharing[home] == 1 and len(home) > 1) else prefix
        labelled[label or "unnamed"] += group
    return labelled


def _container(file: File, places: Collection[tuple[tuple[str, ...], str]]) -> str | None:
    """What a file lies in, if that may be a copy.

    That is an archive, a folder named as a copy, or a subfolder of the file's own algorithm.
    """
    if " > " in file.where:
        return file.where.rpartition(" > ")[0]
    copies = [i for i, name in enumerate(file.folders) if i and _COPY.search(name)]
    if copies:
        return "/".join(file.folders[: copies[0] + 1])
    above = [file.folders[:depth] for depth in range(1, len(file.folders))]
    is_below_namesake = any((each, file.name) in places for each in above)
    is_below_owner = any(
        spelling(each[-1]) and file.name.startswith(f"{each[-1]}_") for each in above
    )
    return "/".join(file.folders) if is_below_namesake or is_below_owner else None


def copies(files: Sequence[File]) -> set[File]:
    """The files of each archive or backup that holds nothing but copies of other files."""
    by_name, by_container = defaultdict(list), defaultdict(list)
    places = {(file.folders, file.name) for file in files}
    containers = {file: _container(file, places) for file in files}
    for file in files:
        by_name[file.name, file.size].append(file)
        by_container[containers[file]].append(file)
    found: set[File] = set()

    def is_copy(file: File) -> bool:
        others = (f for f in by_name[file.name, file.size] if containers[f] != containers[file])
        return any(other not in found and other.content() == file.content() for other in others)

    for container, own in reversed(by_container.items()):
        if container is not None and all(file.size <= MAX_FILE and is_copy(file) for file in own):
            found.update(own)
    return found
