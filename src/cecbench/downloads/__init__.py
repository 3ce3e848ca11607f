"""Fetch files that are pinned by their hashes into the user's cache."""

from cecbench.downloads._archives import members
from cecbench.downloads._cache import digest, download_folder, keep
from cecbench.downloads._fetching import Fetcher, address_of

__all__ = ["Fetcher", "address_of", "digest", "download_folder", "keep", "members"]
