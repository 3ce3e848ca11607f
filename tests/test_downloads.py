"""`published:NAME`, against a server of our own."""

import contextlib
import hashlib
import time
from pathlib import Path

import pytest
import rars

import cecbench
from cecbench import downloads
from cecbench.downloads import Fetcher, digest
from cecbench.readers import _published
from support import PUBLIC, cli, curves, needs_public, packed, place_entries_of_2024, save, text_of

FILES = {f"x_{f}_10.txt": text_of(curves(14, 51, seed=f)).encode() for f in range(1, 31)}


@pytest.fixture(params=["folder", "zip", "rar"])
def entry(request, served, monkeypatch):
    place, more = "me/repo/0123456789/the entry", {}
    inside = {f"raw/{name}": data for name, data in FILES.items()} | {"raw/y_1_10.txt": b"1"}
    if request.param == "folder":
        served.update({f"{place}/{name}": data for name, data in FILES.items()})
    elif request.param == "zip":
        served[place], more["inner"] = packed({"a/b.zip": packed(inside)}), ["b.zip", "raw"]
    else:
        builder = rars.RarBuilder()
        for name, data in inside.items():
            builder.add_bytes(data, name)
        served[place], more["inner"] = builder.to_bytes(), ["raw"]
    if more:
        more["archive"] = hashlib.sha256(served[place]).hexdigest()
    size, names = sum(map(len, served.values())), "x_{f}_{d}.txt"
    made = _published.Entry(
        "cec2017", "X", "Someone", "authors", place, names, [10], size, digest(FILES), 2, **more
    )
    monkeypatch.setattr(_published, "entries", lambda: (made,))
    return made


def test_it_is_fetched_once_and_credited(entry, served):
    first = cecbench.load("published:x")
    served.clear()
    again = cecbench.load("mine=published:X", "published:all", suite=2017)
    assert (first.algorithms, again.algorithms) == (("X",), ("mine",))
    assert again.summary()["runs"].tolist() == [51] * 30
    assert again.credits[0].startswith("mine: Someone. Official rank 2. Files from its authors'")


@pytest.mark.parametrize("spoil", [lambda data: data[:-1] + b"!", lambda data: data * 2])
def test_an_altered_download_leaves_nothing(entry, served, spoil):
    served[max(served)] = spoil(served[max(served)])
    with pytest.raises(ValueError, match="damaged or altered"):
        cecbench.load("published:X")
    assert not Path("cache").exists()


def test_a_failure_tells_how_to_do_it_by_hand(entry, served):
    files = served.copy()
    served.clear()
    with pytest.raises(OSError, match=r"127\.0\.0\.1.*the%20entry.*404.*cache.cec2017"):
        cecbench.load("published:X")
    for path, data in files.items():
        save(f"cache/cec2017/{'' if entry.archive else 'X/'}{Path(path).name}", data)
    assert len(cecbench.load("published:X").summary()) == 30


def test_names(served):
    save("published:jSO/a_5_10.txt", curves(14, 51))
    assert len(cecbench.load("published:jSO", suite=2017).summary()) == 1
    assert "did you mean EA4eig" in cli("report", "published:EA4eg", status=2)
    assert "--suite" in cli("report", "published:all", status=2)
    listed = cli("list", "published", "2017")
    assert "published:MM_OED" in listed
    assert "SPACMA" not in listed


def serve_real(served, suite):
    for entry in _published.named("all", suite):
        on_disk = {p.name: p for p in (PUBLIC / "entries" / suite / entry.label).rglob("*")}
        for name in entry.files():
            served[f"{entry.place}/{name}"] = on_disk[Path(name).name].read_bytes()


@needs_public
def test_the_field_of_2022_has_its_published_totals(served):
    serve_real(served, "cec2022")
    comparison = cecbench.compare("published:all", suite=2022)
    assert "counts of EA4eig, MTT_SHADE, Co-PPSO hold" in " ".join(comparison.notes["Warning"])
    scores = comparison.scores()
    assert scores["algorithm"].tolist() == [e.label for e in _published.named("all", "cec2022")]
    # Co-PPSO's published 72288 lacks three pairings.
    totals = "186378.5 181915.5 155471.5 144043 142769 141119 139529.5 122917 113623.5 107714"
    assert scores["total"].tolist() == [*map(float, totals.split()), 100448.5, 93796, 55075]
    assert "Official rank 13" in str(comparison.results.credits)


@needs_public
@pytest.mark.long
def test_the_field_of_2017_has_its_published_order(served):
    serve_real(served, "cec2017")
    found = cecbench.compare("published:all", suite=2017).scores()["algorithm"].tolist()
    assert found == [entry.label for entry in _published.named("all", "cec2017")]


@needs_public
@pytest.mark.long
def test_the_entries_of_2024_serve_three_years(served):
    place_entries_of_2024("cache")
    (entry,) = _published.named("iEACOP", "cec2024")
    for path in Path("cache/cec2024/iEACOP").iterdir():  # each of its names starts with "#"
        served[f"{entry.place}/{path.name}"] = path.read_bytes()
        path.unlink()
    whole = cecbench.compare("published:all", suite=2024)
    assert whole.scores()["algorithm"].tolist()[:2] == ["L-SRTDE", "RDE"]
    assert not any("not complete" in note for note in whole.notes["Warning"])
    for suite in ("cec2025", "cec2026"):
        later = cecbench.compare("published:RDE", "published:iEACOP", suite=suite)
        assert len(later.scores()) == 2
        assert any(f"field of {suite} is not complete" in note for note in later.notes["Warning"])


def fetch(place):
    with contextlib.closing(Fetcher("a file", 100, "Save it by hand")) as fetcher:
        return fetcher.get(place)


@pytest.mark.parametrize("status", [429, 503])
def test_a_busy_server_is_asked_again(served, status, monkeypatch):
    monkeypatch.setattr(downloads, "_BACKOFF", 0)
    answers = iter([(status, b""), (status, b""), (200, b"1")])
    served["busy"] = lambda: next(answers)
    assert fetch("busy") == b"1"
    served["busy"] = lambda: (status, b"")
    with pytest.raises(OSError, match=f"status {status}.*Save it by hand"):
        fetch("busy")


def test_a_silent_server_is_given_up(served, monkeypatch):
    monkeypatch.setattr(downloads, "_SECONDS_TO_READ", 0.05)
    served["silent"] = lambda: time.sleep(0.5) or (200, b"")
    with pytest.raises(OSError, match="ReadTimeout"):
        fetch("silent")


def test_a_download_has_a_deadline(served, monkeypatch):
    monkeypatch.setattr(downloads, "_SECONDS_IN_ALL", 0)
    served["slow"] = b"1"
    with pytest.raises(OSError, match="unfinished after 0 seconds"):
        fetch("slow")


@pytest.mark.parametrize("entry", ["folder"], indirect=True)
def test_a_broken_download_keeps_what_it_has(entry, served):
    *early, last = sorted(served)
    missing = served.pop(last)
    with pytest.raises(OSError, match="status 404"):
        cecbench.load("published:X")
    for path in early:
        del served[path]
    served[last] = missing
    assert len(cecbench.load("published:X").summary()) == len(FILES)
