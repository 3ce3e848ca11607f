"""Find, fingerprint and ship a user's own code."""

from cecbench.usercode._files import UserFiles
from cecbench.usercode._fingerprint import Fingerprint, Verdict, digest
from cecbench.usercode._parcel import Parcel
from cecbench.usercode._sealing import Elsewhere, fingerprints_of_problems, imported, sealed

__all__ = [
    "Elsewhere",
    "Fingerprint",
    "Parcel",
    "UserFiles",
    "Verdict",
    "digest",
    "fingerprints_of_problems",
    "imported",
    "sealed",
]
