"""What a user's problem or optimizer is: its source, its data, and the packages that it uses."""

from cecbench.identity._bytecode import bytecode_digest, names_in
from cecbench.identity._digests import Identity, digest
from cecbench.identity._modules import (
    file_digest,
    is_library,
    is_users,
    is_users_spec,
    singleton_name,
    title_of,
)
from cecbench.identity._source import SourceFile, canonical, names_set
from cecbench.identity._state import State
from cecbench.identity._walk import Walk, walk_of

__all__ = [
    "Identity",
    "SourceFile",
    "State",
    "Walk",
    "bytecode_digest",
    "canonical",
    "digest",
    "file_digest",
    "is_library",
    "is_users",
    "is_users_spec",
    "names_in",
    "names_set",
    "singleton_name",
    "title_of",
    "walk_of",
]
