"""The verb that shows how result files are read, and the options that say what they are."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from cecbench.cli import _output
from cecbench.readers import CHOICES, load
from cecbench.results import all_series, budget_text, list_cases

F = TypeVar("F", bound=Callable[..., Any])
_MEANS_SHOWN = 4


def _columns(
    _context: click.Context, _option: click.Parameter, given: Sequence[str]
) -> dict[str, str]:
    columns = {}
    for text in given:
        role, _, title = text.partition("=")
        if not title or role.strip() in columns:
            raise click.BadParameter(f"give each role once, as in error=ecart, and not {text!r}")
        columns[role.strip()] = title
    return columns


_OPTIONS = (
    click.option(
        "--pattern", help='The end of the paths, such as "D{dim}/{algorithm}-{function}-*.log".'
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADING",
        callback=_columns,
        help="What a column or a MATLAB variable is, such as error=ecart. It may be repeated.",
    ),
    click.option(
        "--skip", multiple=True, metavar="GLOB", help="Files, folders or sheets to leave out."
    ),
    click.option("--budget", help="The budget of files that state none, such as 15000 or 500D."),
    click.option(
        "--order",
        type=click.Choice(CHOICES["order"]),
        help="Which number comes first in names such as DE_10_30.",
    ),
    click.option(
        "--orientation",
        type=click.Choice(CHOICES["orientation"]),
        help="Which way the runs lie in a matrix.",
    ),
    click.option(
        "--contents",
        type=click.Choice(CHOICES["contents"]),
        help="Whether the numbers are errors or function values.",
    ),
    click.option(
        "--numbering",
        type=click.Choice(CHOICES["numbering"]),
        help="Whether CEC 2017's functions count 1, 3-30 or 1-29.",
    ),
)


def reading_options(command: F) -> F:
    """Give a command the options that `cecbench.load` takes as `readers.OPTIONS`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@click.command()
@click.argument("sources", nargs=-1, required=True)
@click.option("--suite", help="The suite of the files, unless a store among them shows it.")
@click.option("--variant", "--variants", help="The variant of files whose names give none.")
@click.option("--dim", type=int, help="The dimension of files that state none.")
@reading_options
def read(sources: Sequence[str], **options: Any) -> None:
    """Show how files are read, what is skipped and a few of the means. It writes nothing."""
    results, groups = load(sources, **options), defaultdict(list)
    for series in all_series(results):
        groups[series.algorithm, series.case.suite, series.reading or "stored runs"].append(series)
    for (label, suite, how), own in groups.items():
        click.echo(f"{label} on {suite}, {list_cases(series.case for series in own)}: {how}")
        rows = (
            (
                s.case,
                s.source,
                s.runs or s.stated_runs or "-",
                budget_text(s),
                f"{s.own_statistics['mean']:.6g}",
            )
            for s in own[:_MEANS_SHOWN]
        )
        quantity = "value" if own[0].case.spec.f_opt is None else "error"
        _output.table(("Problem", "File", "Runs", "Budget", f"Mean {quantity}"), rows, labels=2)
        click.echo()
    by_reason = defaultdict(list)
    for note in results.skipped:
        where, _, reason = note.partition(": ")
        by_reason[reason].append(where)
    for reason, files in by_reason.items():
        more = f" and {len(files) - _MEANS_SHOWN} more" if len(files) > _MEANS_SHOWN else ""
        click.echo(f"Skipped {', '.join(files[:_MEANS_SHOWN])}{more}: {reason}")
    _output.notes("Warning", results.warnings)
