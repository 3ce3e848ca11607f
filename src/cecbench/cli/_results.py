"""The verbs about results: report and export."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cecbench import exports
from cecbench.cli import _output
from cecbench.cli._reading import reading_options
from cecbench.common import path_of
from cecbench.readers import OPTIONS, load
from cecbench.report import Comparison, compare, compare_each, headline, single_dim, write_together
from cecbench.results import all_series, from_store
from cecbench.store import contents, is_database
from cecbench.suites import stored_name


def _print_ranking(*comparisons: Comparison) -> None:
    title, header, rows = headline(*comparisons)
    click.echo(f"\n{title}\n")
    if rows:
        _output.table(header, rows, labels=2)


def _comparisons(
    sources: Sequence[str | Path], suites: Sequence[str], options: dict[str, Any]
) -> list[Comparison]:
    reading = {name: options.pop(name) for name in OPTIONS if name in options}
    reading |= single_dim(options.get("dim"))
    return compare_each([load(sources, suite=suite, **reading) for suite in suites], **options)


def make_report(
    sources: Sequence[str | Path],
    out: Path,
    suites: Sequence[str],
    *,
    pdf: bool = False,
    **options: Any,
) -> None:
    """Compare, print the ranking, and write the folder."""
    if len(suites) > 1:
        comparisons = _comparisons(sources, suites, options)
    else:
        comparisons = [compare(sources, suite=suites[0] if suites else None, **options)]
    for comparison in comparisons:
        for kind, texts in comparison.notes.items():
            _output.notes(kind, texts, "; see the page")
        _print_ranking(comparison)
    if len(comparisons) > 1:
        _print_ranking(*comparisons)
        page = write_together(comparisons, out, pdf=pdf)
    else:
        page = comparisons[0].write(out, pdf=pdf)
    click.echo(f"\nWrote {page}")


def _suites(text: str | None, sources: Sequence[str]) -> list[str]:
    """The names between the commas, unless all of it is the name of a stored suite."""
    if text is None or "," not in text:
        return [] if text is None else [text]
    for source in map(path_of, sources):
        if is_database(source) and text in {row["suite"] for row in contents(source)}:
            return [text]
    return list(dict.fromkeys(stored_name(n.strip()) for n in text.split(",") if n.strip()))


@click.command()
@click.argument("sources", nargs=-1, required=True)
@click.option(
    "--suite",
    help="The suite of the files, unless a store shows it. With commas, several of a store.",
)
@click.option(
    "--out",
    type=_output.UserPath(),
    default="report",
    show_default=True,
    help="The folder to write.",
)
@click.option("--ours", metavar="LABEL", help="Stands first in tables, and the signs speak of it.")
@click.option("--algorithms", multiple=True, help="Only these labels, with commas between them.")
@click.option(
    "--dim",
    help="Only these dimensions, such as 10,30. A single one is also that of files with none.",
)
@click.option("--functions", help="Only these functions, such as 1,3-10.")
@click.option(
    "--correction",
    type=click.Choice(["holm", "none"]),
    default="holm",
    show_default=True,
    help="For the tests.",
)
@click.option("--values", is_flag=True, help="Tables give function values in place of errors.")
@click.option(
    "--score",
    help="Another reading of the score: listed-ties (CEC 2024, 2025) or median (CEC 2013 LSGO).",
)
@click.option("--baseline", help="The algorithm to test against.  [default: the first in rank]")
@click.option(
    "--variants",
    help="The variants to rank on, such as 011,111, or all. A single one is also that of files "
    "whose names give none.",
)
@click.option(
    "--at", type=int, metavar="EVALUATIONS", help="Compare at this checkpoint of all runs."
)
@click.option(
    "--layout",
    type=click.Choice(["inline", "stacked", "rows"]),
    default="inline",
    show_default=True,
    help="Each deviation beside its mean, or below it, or rows for best, mean, deviation and rank.",
)
@click.option(
    "--curves",
    type=click.Choice(["median", "mean"]),
    default="median",
    show_default=True,
    help="What the convergence curves show.",
)
@click.option("--pdf", is_flag=True, help="Write the figures as PDF too.")
@reading_options
def report(sources: Sequence[str], out: Path, suite: str | None, **options: Any) -> None:
    """Compare stores, folders, files and zip archives.

    Write LABEL=PATH to name an algorithm.
    """
    options["algorithms"] = options["algorithms"] or None
    make_report(sources, out, _suites(suite, sources), **options)


@click.command()
@click.argument("store", type=_output.UserPath(exists=True, dir_okay=False))
@click.option(
    "--format",
    "form",
    type=click.Choice(["cec", "csv", "ioh"]),
    default="cec",
    show_default=True,
    help="Submission files, a tidy table, or IOHprofiler logs.",
)
@click.option(
    "--out",
    type=_output.UserPath(),
    default="export",
    show_default=True,
    help="The folder to write.",
)
@click.option("--suite", help="Only this suite.")
@click.option("--zip", "zipped", is_flag=True, help="An archive for each algorithm (cec and ioh).")
def export(store: Path, form: str, out: Path, suite: str | None, zipped: bool) -> None:
    """Write a store's runs as files."""
    if zipped and form == "csv":
        raise ValueError("--zip goes with --format cec or ioh")
    results = from_store(store, suite and stored_name(suite))
    if not all_series(results):
        raise ValueError(f"{store} holds no finished runs{f' of {suite}' if suite else ''}")
    _output.notes("Warning", results.warnings)
    for path in exports.export(results, form, out, zipped=zipped):
        click.echo(f"Wrote {path}")
    for remark in exports.remarks(results):
        click.echo(remark)
