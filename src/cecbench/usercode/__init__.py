"""Find a user's own code, take a snapshot of it, and give each worker a copy."""

from cecbench.usercode._copies import Copy, Snapshots, Undelivered, copy_of, deliver, requiring
from cecbench.usercode._earlier import Verdict, changes_between, verdict
from cecbench.usercode._origin import Origin, Original
from cecbench.usercode._snapshot import Snapshot, Things, snapshot_of

__all__ = [
    "Copy",
    "Origin",
    "Original",
    "Snapshot",
    "Snapshots",
    "Things",
    "Undelivered",
    "Verdict",
    "changes_between",
    "copy_of",
    "deliver",
    "requiring",
    "snapshot_of",
    "verdict",
]
