"""The manual as a site: `sphinx-build -c docs . site`, from the root of the repository.

The root is the source, so that the README is the first page and links stay as in the Markdown.
"""

import shutil
from pathlib import Path

NAVIGATION = {
    "Get started": "tutorial migrating",
    "Bring your own work": "own-optimizer other-languages own-problems",
    "Run experiments": "campaigns resuming studies store",
    "Choose rivals": "optimizers pymoo nevergrad optuna scipy libraries",
    "Make tables and figures": "reports exports result-files published",
    "Suites": "suites cec2024 cec2022 cec2021 cec2020 cec2019 cec2017 cec2015 cec2015-learning"
    " cec2014 cec2013 cec2011 cec2005 cec2013-lsgo cec2010 cec2008 cec2006 cec2010-constrained"
    " cec2017-constrained cec2020-real-world classical engineering",
    "Look up a name": "api reference release-notes",
    "Check the evidence": "validation performance ../data/README",
    "Extend cecbench": "adapting contributing",
}

project = html_title = "cecbench"
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "data/README.md"]
exclude_patterns = [".*", "site"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
autodoc_default_options = {"members": True, "special-members": "__call__"}
autodoc_inherit_docstrings = False
autodoc_typehints = "none"
default_role = "literal"
napoleon_use_ivar = True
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


def skip_suites_classes(_app, _kind, name, *_):
    """CEC2017Problem and its like differ only in their suite."""
    return name.startswith("CEC2") or None


def setup(app):
    app.connect("autodoc-skip-member", skip_suites_classes)
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
