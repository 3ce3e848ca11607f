"""The competitions' entries that `published:NAME` can fetch, from the index beside this file."""

import functools
import itertools
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import resources

from cecbench.common import unknown
from cecbench.suites import benchmark

PREFIX, ALL = "published:", "all"
_ORIGINS = {
    "organisers": "the organisers' repository",
    "authors": "its authors' repository",
    "copy": "a third party's copy of the organisers' archive",
}


@dataclass(frozen=True)
class Entry:
    """Where an entry's files are.

    Attributes:
        place: The repository, the commit and the path of its archive or folder on GitHub.
        names: Its files, where {f}, {d}, {v} and the part {p} vary and * is an optional underscore.
        size: The bytes to download.
        sha256: The digest of its files.
        archive: The hash of its archive, or "" for a folder.
        inner: The archives and the folder that lead to the files within that.
        absent: The functions and dimensions without a file.
        in_field: Whether `published:all` takes it.
        later: Its rank, or None, in the later suites that its files also serve.
        first_suite: The suite that it entered, in those later ones.
    """

    suite: str
    label: str
    citation: str
    origin: str
    place: str
    names: str
    dims: Sequence[int]
    size: int
    sha256: str
    rank: int | None = None
    archive: str = ""
    inner: Sequence[str] = ()
    absent: Sequence[Sequence[int]] = ()
    in_field: bool = True
    note: str = ""
    later: Mapping[str, int | None] = field(default_factory=dict)
    first_suite: str = ""

    def files(self) -> list[str]:
        """The names of its files."""
        numbers, variants = range(1, len(benchmark(self.suite).specs) + 1), range(8)
        return sorted(
            {
                self.names.format(f=f, d=d, v=f"{v:03b}", p=p)
                for f, d, v, p in itertools.product(numbers, self.dims, variants, ("F", "CV"))
                if [f, d] not in self.absent
            }
        )

    @property
    def credit(self) -> str:
        """Whose it is, its rank, and where the files come from."""
        owner, repository, commit, _ = self.place.split("/", 3)
        rank = f"Official rank {self.rank}" if self.rank else "No known official rank"
        return (
            f"{self.citation}. {rank}. Files from {_ORIGINS[self.origin]}, "
            f"github.com/{owner}/{repository} at {commit[:7]}. {self.note}"
        ).strip()


@functools.cache
def entries() -> tuple[Entry, ...]:
    """All entries, by suite and rank."""
    text = resources.files("cecbench.readers").joinpath("published.json").read_text("utf-8")
    found = [Entry(**fields) for fields in json.loads(text)]
    again = [
        replace(entry, suite=suite, rank=rank, first_suite=entry.suite, later={})
        for entry in found
        for suite, rank in entry.later.items()
    ]
    return (*found, *sorted(again, key=lambda entry: (entry.suite, entry.rank or math.inf)))


def incomplete_field(suite: str) -> str:
    """What to say of a suite whose winner is not among its known entries."""
    earlier = {entry.first_suite for entry in entries() if entry.suite == suite}
    if suite.endswith("-constrained") and earlier:
        return (
            f"the published field of {suite} is not complete: it has one entry, and not the winner"
        )
    if len(earlier) != 1 or not (first := earlier.pop()):
        return ""
    return (
        f"the published field of {suite} is not complete: it has the entries of {first}, and "
        "not the later ones, among them the winner. Its scores are not the published ones"
    )


def named(name: str, suite: str | None) -> list[Entry]:
    """The entries that a name stands for, in a suite if that is known."""
    own = [entry for entry in entries() if suite in (None, entry.suite)]
    if not own:
        raise ValueError(
            f"no published entries of {suite} are known; see `cecbench list published`"
        )
    if name.lower() == ALL:
        if suite is None:
            raise ValueError(f"cannot tell the suite of {PREFIX}{ALL}. Give --suite")
        return [entry for entry in own if entry.in_field]
    found = [entry for entry in own if entry.label.lower() == name.lower()]
    if not found:
        what = f"published entry of {suite}" if suite else "published entry"
        raise unknown(what, name, [entry.label for entry in own])
    if len({entry.suite for entry in found}) > 1:
        raise ValueError(f"several suites have an entry {name}. Give --suite")
    return found[:1]  # an entry's own files stand before the organisers' table of it
