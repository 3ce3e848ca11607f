"""Check a snapshot against what a store has kept of the code that made its runs."""

import ast
import json
import os
import sys
from collections import defaultdict
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from cecbench.identity import Identity, SourceFile, canonical, digest, file_digest, names_set
from cecbench.usercode._snapshot import Snapshot

#: The parts in format 4 that only lead to others.
_CONTAINERS = ("the object", "the constraints of")
_DIGESTS = ("parts", "bytecode", "inputs")


class Verdict(NamedTuple):
    """The names of what has changed, and why the rest could not be checked, or ""."""

    changes: list[str]
    doubt: str = ""


def _differing(one: Mapping[str, str], other: Mapping[str, str]) -> list[str]:
    return sorted(name for name in one.keys() & other.keys() if one[name] != other[name])


def _statements(snapshot: Snapshot) -> dict[str, str]:
    """Format 4 has a digest of a file's statements for each name that they set."""
    trees = defaultdict(list)
    for module, source in snapshot.sources.items():
        for each in SourceFile(source.content).statements:
            kind = (
                "imports" if isinstance(each, ast.Import | ast.ImportFrom) else "other statements"
            )
            name = next(iter(names_set(each)), kind)
            trees[f"{source.title(module)}: {name}"].append(canonical(each))
    return {name: digest(each) for name, each in trees.items()}


def _against_format_4(stored: dict[str, Any], snapshot: Snapshot, key: Hashable) -> Verdict:
    """That format kept statements, the data files that an import read, and values in memory."""
    parts, in_memory = stored["parts"], snapshot.in_memory[key]
    now = {name: each for name, each in in_memory.items() if ": " not in name or "'s " in name}
    now |= _statements(snapshot) | {"its name": digest(snapshot.origin.name)}
    for name in parts:
        if name.startswith("the variable "):
            now[name] = digest(os.environ.get(name.removeprefix("the variable ")))
    changes = _differing(parts, now)
    for name, known in stored["inputs"].items():
        if known not in map(file_digest, (Path(snapshot.origin.folder, name), name)):
            changes.append(name)
    if stored["bytecode"] and stored["python"] != sys.implementation.cache_tag:
        return Verdict(changes, "they were run by another version of Python")
    changes += _differing(stored["bytecode"], in_memory)
    unchecked = [
        n for n in parts if n not in now and ": " not in n and not n.startswith(_CONTAINERS)
    ]
    doubt = f"release 0.3 kept {unchecked[0]} in a form that is no longer made" if unchecked else ""
    return Verdict(changes, doubt)


def verdict(stored: str, snapshot: Snapshot, key: Hashable) -> Verdict:
    """How one thing of a snapshot differs from what a store has, as JSON, of any release."""
    fields = json.loads(stored or "{}")
    if "summary" in fields:
        return Verdict(Identity(**fields).changes(snapshot.identities[key]))
    if "parts" in fields:
        return _against_format_4(fields, snapshot, key)
    return Verdict([], "they are from a release before 0.3")


def changes_between(one: str, other: str) -> list[str]:
    """How the code differs that two stores have, as JSON."""
    first, second = (json.loads(each or "{}") for each in (one, other))
    if "summary" in first and "summary" in second:
        return Identity(**first).changes(Identity(**second))
    if first.keys() != second.keys() or "parts" not in first:
        return ["it was stored by releases that describe code in other ways"]
    ours, theirs = (
        {n: d for kind in _DIGESTS for n, d in each[kind].items()} for each in (first, second)
    )
    return _differing(ours, theirs) + sorted(ours.keys() ^ theirs.keys())
