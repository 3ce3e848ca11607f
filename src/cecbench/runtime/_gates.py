"""The key by which compiled code knows the name of a logged quantity."""

import hashlib


def key_of(name: str) -> int:
    """A positive 63-bit number that stands for a name in every process."""
    return int.from_bytes(hashlib.sha256(name.encode(errors="replace")).digest()[:8]) >> 1 | 1
