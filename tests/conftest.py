import http.server
import os
import signal
import threading
from urllib.parse import unquote

import pytest
from hypothesis import HealthCheck, settings

from cecbench.runtime._machine import machine
from cecbench.suites import BUILT_IN
from support import OPTIMIZERS, PUBLIC, ROOT, packed, save

QUICK = (
    *("analysis/", "common/", "kernels/", "readers/", "results/", "suites/test_protocol"),
    *("suites/test_reference", "test_function", "test_layout", "test_recorder"),
)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    # A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if "PYTEST_XDIST_WORKER" not in os.environ:
        machine()  # compile once, before the workers start


def pytest_collection_modifyitems(items):
    for item in items:
        path = item.path.as_posix().removeprefix(f"{ROOT.as_posix()}/tests/")
        if path.startswith(QUICK) and not item.get_closest_marker("long"):
            item.add_marker("quick")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CECBENCH_MIRROR", "nowhere:")  # so that no test can reach the network
    monkeypatch.setenv("CECBENCH_DOWNLOADS", str(tmp_path / "downloads"))


@pytest.fixture
def mine(_in_scratch_folder):
    """A user's file of optimizers, as mine.py."""
    return save("mine.py", OPTIMIZERS)


@pytest.fixture
def served(monkeypatch):
    """The server's files, by their path. A function in place of one gives its status and bytes."""
    files = {}

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            data = files.get(unquote(self.path[1:]))
            status = 404 if data is None else 200
            if callable(data):
                status, data = data()
            self.send_response(status)
            self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(data or b"")

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("CECBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("CECBENCH_DOWNLOADS", "cache")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield files
        server.shutdown()


@pytest.fixture
def constants(served):
    """Offer the downloaded constants of the constrained suites, if they are at hand."""
    if PUBLIC.is_dir():
        folder = PUBLIC / "constants"
        tables = (folder / "cec2020-real-world").iterdir()
        archives = {
            "cec2017-constrained": (folder / "cec2017-constrained-input-data.zip").read_bytes(),
            "cec2020-real-world": packed(
                {f"Software/CEC2020/input data/{p.name}": p.read_bytes() for p in tables}
            ),
        }
        served.update({BUILT_IN[suite].constants.place: data for suite, data in archives.items()})
