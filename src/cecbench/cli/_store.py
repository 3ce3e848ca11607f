"""The verbs that look after a store: list, drop, rename and merge."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cecbench import store as stores
from cecbench.cli import _output
from cecbench.common import counted, spans
from cecbench.suites import stored_name

_EXISTING = _output.UserPath(exists=True, dir_okay=False)
_suite = click.option("--suite", help="Only in this suite.")


@click.group()
def store() -> None:
    """List, drop, rename and merge the runs in stores."""


@store.command("list")
@click.argument("path", metavar="STORE", type=_EXISTING)
def list_(path: Path) -> None:
    """Show each label, with its settings and its runs."""
    rows = (
        [
            *(row[name] for name in ("label", "suite", "spec")),
            spans(map(int, filter(None, (row["dims"] or "").split(",")))),
            row["budget"] or "official",
            *(row[name] for name in ("seed", "runs", "failed")),
        ]
        for row in stores.contents(path)
    )
    _output.table(("Label", "Suite", "Optimizer", "D", "Budget", "Seed", "Runs", "Failed"), rows, 4)


@store.command()
@click.argument("path", metavar="STORE", type=_EXISTING)
@click.argument("label")
@_suite
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
def drop(path: Path, label: str, suite: str | None, yes: bool) -> None:
    """Remove all runs under a label, for good."""
    what = ""

    def confirm(rows: list[Any]) -> None:
        nonlocal what
        each = (f"{counted(row['runs'] + row['failed'], 'run')} of {row['suite']}" for row in rows)
        what = f"{' and '.join(each)} under {label!r}"
        if not yes:
            click.confirm(f"Drop {what}?", abort=True)

    stores.drop(path, label, suite and stored_name(suite), confirm)
    click.echo(f"Dropped {what}")


@store.command()
@click.argument("path", metavar="STORE", type=_EXISTING)
@click.argument("old")
@click.argument("new")
@_suite
def rename(path: Path, old: str, new: str, suite: str | None) -> None:
    """Give the runs under a label another one."""
    stores.rename(path, old, new, suite and stored_name(suite))
    click.echo(f"Renamed {old!r} to {new!r}. To resume it, write the label in front: NEW=optimizer")


@store.command()
@click.argument("path", metavar="STORE", type=_output.UserPath(dir_okay=False))
@click.argument("others", nargs=-1, required=True, type=_EXISTING)
@click.option("--accept-edit", is_flag=True, help="Join a label's runs although its code differs.")
def merge(path: Path, others: Sequence[Path], accept_edit: bool) -> None:
    """Add the runs of other stores to the first. A conflict changes nothing."""
    from cecbench.campaign import code_changes

    for other, added in zip(
        others, stores.merge(path, others, code_changes, accept_edit), strict=True
    ):
        click.echo(f"Added {counted(added, 'run')} from {other}")
