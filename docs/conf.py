"""The manual as a site: `sphinx-build -c docs . site`, from the root of the repository.

The root is the source, so that the README is the first page and links stay as in the Markdown.
"""

import shutil
from pathlib import Path

NAVIGATION = {
    "Learn": "tutorial compiled migrating",
    "Experiments": "campaigns store reports published result-files",
    "Optimizers": "optimizers pymoo nevergrad optuna scipy libraries adapting",
    "Suites": "cec2024 cec2022 cec2021 cec2020 cec2019 cec2017 cec2015 cec2014 cec2013 cec2005"
    " cec2013-lsgo cec2010",
    "Reference": "api validation performance ../data/README contributing",
}

project = html_title = "cecbench"
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "data/README.md"]
exclude_patterns = [".*", "site"]
extensions = ["myst_parser"]
myst_heading_anchors = 3
smartquotes = False  # they would turn the hyphens of an option into a dash
html_theme = "furo"
html_copy_source = html_show_copyright = html_use_index = False


def add_navigation(_app, name, source):
    if name == root_doc:
        for caption, pages in NAVIGATION.items():
            entries = "\n".join(f"docs/{page}" for page in pages.split())
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def add_index(app, error):
    if not error and app.builder.name == "html":
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
