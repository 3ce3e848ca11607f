import os

import pytest
from hypothesis import HealthCheck, settings

from cecbench.runtime._machine import machine
from support import OPTIMIZERS, save

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    if "PYTEST_XDIST_WORKER" not in os.environ:
        machine()  # compile once, before the workers start


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CECBENCH_MIRROR", "nowhere:")  # so that no test can reach the network
    monkeypatch.setenv("CECBENCH_DOWNLOADS", str(tmp_path / "downloads"))


@pytest.fixture
def mine(_in_scratch_folder):
    """A user's file of optimizers, as mine.py."""
    return save("mine.py", OPTIMIZERS)
