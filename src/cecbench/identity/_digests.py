"""An Identity: what is kept of a user's code and data, to tell later whether they are the same."""

import hashlib
import json
from dataclasses import asdict, dataclass, field


def digest(*parts: object, digits: int = 16) -> str:
    """A short hash of some text and bytes."""
    hashed = hashlib.sha256()
    for part in parts:
        is_binary = isinstance(part, bytes | memoryview)
        data = memoryview(part if is_binary else str(part).encode(errors="backslashreplace"))  # type: ignore[arg-type]
        hashed.update(data.nbytes.to_bytes(8))
        hashed.update(data)
    return hashed.hexdigest()[:digits]


@dataclass(frozen=True)
class Identity:
    """One digest that decides, and others that name what has changed.

    Attributes:
        summary: The digest of everything. It does not depend on the names or places of files, nor
            on how the code was imported.
        parts: Digests by name, such as "steps.py: draw".
    """

    summary: str = ""
    parts: dict[str, str] = field(default_factory=dict)

    @property
    def json(self) -> str:
        """As a store keeps it."""
        return json.dumps(asdict(self), sort_keys=True)

    def changes(self, other: "Identity") -> list[str]:
        """The names of what differs. What is merely new or gone follows from that, and is last."""
        if self.summary == other.summary:
            return []
        ours, theirs = self.parts, other.parts
        edited = sorted(name for name in ours.keys() & theirs.keys() if ours[name] != theirs[name])
        return edited + sorted(ours.keys() ^ theirs.keys()) or ["the data that it holds"]
