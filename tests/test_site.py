"""The manual builds as a site that needs no network, and all its links lead somewhere."""

import json
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

import cecbench
from support import ROOT


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.resources = {""}, set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.anchors.add(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.resources).add(value)


@pytest.mark.linux
@pytest.mark.long
def test_the_site(tmp_path):
    site = tmp_path.resolve() / "site"
    done = subprocess.run(
        [sys.executable, "-m", "sphinx", "-q", "-W", "-c", ROOT / "docs", ROOT, site],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    pages = {path: Page(path) for path in site.rglob("*.html")}
    for path, page in pages.items():
        assert not [address for address in page.resources if urlsplit(address).netloc]
        for address in map(urlsplit, page.links | page.resources):
            if not address.scheme:
                target = (path.parent / unquote(address.path)).resolve() if address.path else path
                assert target.is_file(), (path, address)
                if address.fragment:
                    assert address.fragment in pages[target].anchors, (path, address)
    names = {f"docs/{path.stem}" for path in (ROOT / "docs").glob("*.md")}
    assert {f"{name}.html" for name in names} <= pages[site / "index.html"].links
    described = pages[site / "docs" / "reference.html"].anchors
    assert {f"cecbench.{name}" for name in cecbench.__all__} <= described
    script = (site / "searchindex.js").read_text(encoding="utf-8")
    index = json.loads(script.removeprefix("Search.setIndex(").removesuffix(")"))
    assert names <= set(index["docnames"])
    assert "chebyshev" in index["terms"]
