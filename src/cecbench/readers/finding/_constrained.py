"""How the files of the constrained competitions are named, and how they come in twos."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cecbench.readers.finding._algorithms import Named
from cecbench.readers.finding._files import File
from cecbench.suites import SuiteSpec

#: A file holds the costs, or the violations that go with them.
COSTS, VIOLATIONS = "F", "CV"
_PART = re.compile(r"(?<=\d)[-_ ]+(f|cv)(?:[-_ ]\D*)?$", re.IGNORECASE)
_FUNCTION = re.compile(r"(?<![a-z])(?:rc|cp|c|g)[-_]?(\d\d?)(?=[-_ ]|$)", re.IGNORECASE)
_PLAIN_FUNCTION = re.compile(r"(?<![a-z])f[a-z]*[-_#]?\d", re.IGNORECASE)


def respelt(stem: str, benchmark: SuiteSpec) -> tuple[str, str]:
    """A name such as "DE_RC05_CV" as "DE_F05", with the part that its file holds, or ""."""
    if not benchmark.rules.files_have_violations:
        return stem, ""
    part = _PART.search(stem)
    stem = stem[: part.start()] if part else stem
    if not _PLAIN_FUNCTION.search(stem):
        if marks := [*_FUNCTION.finditer(stem)]:
            stem = f"{stem[: marks[-1].start()]}F{marks[-1][1]}{stem[marks[-1].end() :]}"
        elif part and benchmark.fixes_dims and not re.search(r"\d[-_ ]+D?\d+$", stem):
            stem = re.sub(r"(\d\d?)$", r"_F\1", stem)
    return stem, part[1].upper() if part else ""


def partners(named: Sequence[Named]) -> dict[File, File]:
    """For each file of costs, that of its violations.

    Raises:
        ValueError: One of the two is missing.
    """
    files: dict[object, dict[str, File]] = {}
    for file, name in named:
        if name.part:
            spelling = re.sub(r"(?i)(?<=[-_ ])(f|cv)(?![a-z\d])", "", file.name)
            files.setdefault((file.folders, spelling, replace(name, part="")), {})[name.part] = file
    for both in files.values():
        if len(both) == 1:
            raise missing_partner(*both.popitem())
    return {both[COSTS]: both[VIOLATIONS] for both in files.values()}


def missing_partner(part: str, file: File) -> ValueError:
    """The error for a file that lacks its other half."""
    if part == VIOLATIONS:
        return ValueError(
            f"{file.where} holds violations, but its F file of costs is not beside it"
        )
    return ValueError(
        f"{file.where} holds costs, but its CV file of violations is not beside it. Without that, "
        "infeasible runs would pass for good ones"
    )
