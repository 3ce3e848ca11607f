"""A real Dask cluster for the tests, on loopback and on free ports."""

import contextlib

from distributed import Client, LocalCluster


@contextlib.contextmanager
def local_client(**options):
    """A client of one worker. The options are those of `LocalCluster`."""
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet, **options
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client
