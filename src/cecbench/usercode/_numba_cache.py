"""Key numba's cache on a function's identity.

Numba builds the globals that a function reads, and the functions that it calls, into its machine
code. Its cache looks only at the function's own file, and so would serve the data of an earlier
version. It has no setting for this, so its method of loading is wrapped.
"""

import functools
import importlib.util
from typing import Any

from cecbench.identity import Walk


@functools.cache
def follow_data() -> None:
    """From now on, each version of a function that a campaign has imported has its own files."""
    if importlib.util.find_spec("numba") is None:
        return
    from numba.core import caching

    load = caching.Cache.load_overload

    def load_this_version(cache: Any, *arguments: Any) -> Any:
        function = vars(cache)["_py_func"]
        if hasattr(function.__globals__.get("__loader__"), "content"):
            files = vars(cache)["_impl"]
            vars(cache)["_cache_file"] = caching.IndexDataCacheFile(
                cache.cache_path,
                f"{files.filename_base}.{Walk(function).identity.summary[:16]}",
                files.locator.get_source_stamp(),
            )
        return load(cache, *arguments)  # numba saves to the files that it has tried to load

    caching.Cache.load_overload = load_this_version
