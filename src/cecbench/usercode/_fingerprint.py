"""What is kept of a user's code, so that a later campaign can tell whether it has changed."""

import hashlib
import json
import sys
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

Digests = dict[str, str]


def digest(*parts: object) -> str:
    """A short hash of some text and bytes."""
    hashed = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else str(part).encode(errors="backslashreplace")
        hashed.update(len(data).to_bytes(8) + data)
    return hashed.hexdigest()[:16]


def _differing(one: Digests, other: Digests) -> list[str]:
    """Of the names that both have."""
    return sorted(name for name in one.keys() & other.keys() if one[name] != other[name])


class Verdict(NamedTuple):
    """The names of what has changed, and why the rest could not be checked, or ""."""

    changes: list[str]
    doubt: str = ""


@dataclass(frozen=True)
class Fingerprint:
    """Digests by name, such as "steps.py: draw".

    Attributes:
        parts: Of the statements in the user's files, and of the values that have no file.
        bytecode: Of the functions that have no file. These hold for one version of `python`.
        inputs: Of the data files that were read while the code was imported.
        first: The one digest that store format 1 has.
        files: Of each whole file, as release 0.2.0 made it.
        released: Those other digests of that release which can still be made.
    """

    parts: Digests = field(default_factory=dict)
    bytecode: Digests = field(default_factory=dict)
    inputs: Digests = field(default_factory=dict)
    python: str = sys.implementation.cache_tag
    first: str = ""
    files: Digests = field(default_factory=dict)
    released: Digests = field(default_factory=dict)

    @classmethod
    def of_json(cls, text: str) -> "Fingerprint":
        """The reverse of `json`, also for what release 0.2.0 stored. That has no `parts`."""
        stored: dict[str, Any] = json.loads(text)
        if "parts" in stored:
            return cls(**stored)
        texts = {name: each for name, each in stored["texts"].items() if ": " in name}
        values = {name: each for name, each in stored["values"].items() if name not in texts}
        bytecode = {name: values.pop(name) for name in stored["code"] if name in values}
        for name, each in texts.items():  # a method has the text of its class
            file, _, qualified = name.partition(": ")
            values[f"{file}: {qualified.split('.')[0]}"] = each
        kept = {name: stored[name] for name in ("python", "first", "files")}
        return cls(bytecode=bytecode, released=values, **kept)

    @property
    def json(self) -> str:
        """As the store keeps it."""
        return json.dumps(asdict(self), sort_keys=True)

    @property
    def summary(self) -> str:
        """One digest of it all."""
        return digest(sorted((self.parts | self.bytecode | self.inputs).items()))

    def joined(self, other: "Fingerprint") -> "Fingerprint":
        """The digests of both."""
        names = "parts", "bytecode", "inputs", "files", "released"
        return replace(self, **{name: getattr(self, name) | getattr(other, name) for name in names})

    def compared(self, other: "Fingerprint") -> Verdict:
        """What differs between two fingerprints, of any release."""
        same_python = self.python == other.python
        changes = _differing(self.bytecode, other.bytecode) if same_python else []
        doubt = (
            "they were run by another version of Python"
            if self.bytecode and not same_python
            else ""
        )
        if not (self.parts and other.parts):
            changes += _differing(self.released, other.released)
            return Verdict(changes, doubt or self._doubt_of_released(other))
        changes += _differing(self.parts, other.parts) + _differing(self.inputs, other.inputs)
        # What is merely new or gone mostly follows from those changes, so it comes last.
        ours, theirs = (each.parts.keys() | each.bytecode.keys() for each in (self, other))
        return Verdict(changes + sorted(ours ^ theirs), doubt)

    def _doubt_of_released(self, other: "Fingerprint") -> str:
        if edited := _differing(self.files, other.files):
            return f"release 0.2.0 stored them, and {', '.join(edited)} has been edited since"
        old, new = (other, self) if self.parts else (self, other)
        unmatched = old.released.keys() - new.released.keys() - {"the optimizer"}
        if any(": " not in name or "'s " in name for name in unmatched):  # no file vouches for it
            return "release 0.2.0 stored them, with a record of its objects that is no longer made"
        return ""
