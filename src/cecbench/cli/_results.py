"""The verbs about results: report and export."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cecbench import exports
from cecbench.cli import _output
from cecbench.common import require
from cecbench.readers import CHOICES, load
from cecbench.results import all_series, from_store
from cecbench.suites import year


def make_report(
    sources: Sequence[str | Path],
    out: Path,
    *,
    variants: str | None,
    baseline: str | None,
    pdf: bool = False,
    **hints: Any,
) -> None:
    """Load, print the ranking, and write the folder."""
    require("report", "A report")
    from cecbench.analysis import Comparison
    from cecbench.report import ranking_table, write

    one = variants if variants and variants != "all" and "," not in variants else None
    results = load(sources, variant=one, **hints)
    comparison = Comparison(results, variants, baseline)
    rest = "; see the page"
    _output.notes("Skipped", results.skipped, rest)
    _output.notes("Warning", results.warnings, rest)
    _output.notes("Failed", comparison.failures, rest)
    _output.notes("Quit early", comparison.quits, rest)
    _output.notes("Missing or unofficial", comparison.gaps, rest)
    ranking = ranking_table(comparison)
    click.echo(f"\n{comparison.year.name}: {ranking.title}\n")
    if ranking.rows:
        _output.table(
            ranking.header, ([c.text for c in row] for row in ranking.rows), ranking.labels
        )
    click.echo(f"\nWrote {write(comparison, out, pdf=pdf)}")


@click.command()
@click.argument("sources", nargs=-1, required=True)
@click.option("--suite", help="The suite of the files, unless a store among them shows it.")
@click.option("--out", type=Path, default="report", show_default=True, help="The folder to write.")
@click.option("--baseline", help="The algorithm to test against.  [default: the first in rank]")
@click.option(
    "--variants",
    help="The variants to rank on, such as 011,111, or all. A single one is also that of files "
    "whose names give none.",
)
@click.option("--pdf", is_flag=True, help="Write the figures as PDF too.")
@click.option(
    "--order",
    type=click.Choice(CHOICES["order"]),
    help="For names that can be read both ways.",
)
@click.option(
    "--orientation",
    type=click.Choice(CHOICES["orientation"]),
    help="For matrices that can be read both ways.",
)
@click.option(
    "--contents",
    type=click.Choice(CHOICES["contents"]),
    help="For numbers that could be errors or function values.",
)
def report(sources: Sequence[str], out: Path, **options: Any) -> None:
    """Compare stores, folders, files and zip archives.

    Write LABEL=PATH to name an algorithm.
    """
    make_report(sources, out, **options)


@click.command()
@click.argument("store", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--format",
    "form",
    type=click.Choice(["cec", "csv", "ioh"]),
    default="cec",
    show_default=True,
    help="Submission files, a tidy table, or IOHprofiler logs.",
)
@click.option("--out", type=Path, default="export", show_default=True, help="The folder to write.")
@click.option("--suite", help="Only this suite.")
@click.option("--zip", "zipped", is_flag=True, help="An archive for each algorithm (cec and ioh).")
def export(store: Path, form: str, out: Path, suite: str | None, zipped: bool) -> None:
    """Write a store's runs as files."""
    if zipped and form == "csv":
        raise ValueError("--zip goes with --format cec or ioh")
    results = from_store(store, suite and year(suite).name)
    if not all_series(results):
        raise ValueError(f"{store} holds no finished runs{f' of {suite}' if suite else ''}")
    _output.notes("Warning", results.warnings)
    for path in exports.export(results, form, out, zipped=zipped):
        click.echo(f"Wrote {path}")
    for remark in exports.remarks(results):
        click.echo(remark)
