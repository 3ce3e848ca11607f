"""The verb that times optimizers by a competition's procedure."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from cecbench.cli import _output
from cecbench.common import counted, parse_numbers
from cecbench.report import write_table
from cecbench.suites import SuiteSpec

_OFFICIAL = "  [default: the competition's]"
Row = dict[str, Any]


def _shown(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.4g}".replace("nan", "-")


def _method(style: dict[str, Any], rows: Sequence[Row]) -> str:
    loops = "numba" if style["compiled"] else "interpreted Python"
    batches = f", T1 with {counted(style['batch'], 'point')} a call" if "T2" in rows[0] else ""
    return f"Loops are timed in {loops}{batches}."


def _cautions(suite: SuiteSpec, rows: Sequence[Row], style: dict[str, Any]) -> Iterator[str]:
    if any(row["T2"] < row["T1"] for row in rows if "T2" in row):
        yield (
            "Where T2 is below T1 there is no figure: T1's loop is slower than the optimizer's own "
            "calls. Time it in the optimizer's style, with --compiled or --batch."
        )
    if style["evaluations"] or style["repeats"]:
        yield "Unofficial: the evaluations or the repeats were set by hand."
    if suite.rules.complexity.borrowed:
        yield f"Unofficial: {suite.name} asks for no such measure, so this is CEC 2024's."


@click.command()
@click.argument("suite")
@click.argument("optimizers", nargs=-1, required=True)
@click.option("--dim", help=f"Dimensions, such as 10,30.{_OFFICIAL}")
@click.option(
    "--batch",
    type=int,
    help="Points per call in T1: the optimizer's.  [default: 1, or 100 for a built-in optimizer]",
)
@click.option(
    "--compiled/--interpreted",
    default=None,
    help="Time T0 and T1 in numba, or in Python.  [default: as the optimizer is written]",
)
@click.option("--evaluations", type=int, help=f"Evaluations in a timing.{_OFFICIAL}")
@click.option("--repeats", type=click.IntRange(1), help=f"Timed runs to average.{_OFFICIAL}")
@click.option(
    "--out",
    type=_output.UserPath(),
    help="Write the table as OUT.csv and OUT.tex, or into a folder.",
)
def complexity(
    suite: str, optimizers: Sequence[str], dim: str | None, out: Path | None, **style: Any
) -> None:
    """Time optimizers by the year's T0, T1 and T2 procedure."""
    from cecbench import campaign
    from cecbench.complexity import complexity_table, describe_machine, usual_style

    dims = None if dim is None else parse_numbers("dim", dim)
    _output.announce_compilation()
    with contextlib.closing(campaign.Crew(1)) as crew:
        ready = campaign.preflight(campaign.parse(optimizers), crew, click.echo)
    rows: list[Row] = []
    methods: dict[str, list[str]] = {}
    with campaign.opened(suite) as problems, crew.snapshots.here():
        found = problems.benchmark
        for optimizer in ready:
            label = optimizer.label
            click.echo(f"Timing {label} on {found.name}; this takes several whole runs.", err=True)
            usual = usual_style(optimizer)
            own = style | {name: value for name, value in usual.items() if style[name] is None}
            timed = complexity_table(found, optimizer, dims, **own)
            rows += [{"Optimizer": label} | row for row in timed]
            methods.setdefault(_method(own, timed), []).append(label)
    styles = [f"{', '.join(labels)}: {text}" for text, labels in methods.items()]
    notes = [
        " ".join(["Wall seconds on one process.", *(styles if len(styles) > 1 else methods)]),
        *_cautions(found, rows, style),
        f"Machine: {describe_machine()}",
    ]
    first = 0 if len(ready) > 1 else 1  # a single optimizer needs no column
    cells = [[_shown(value) for value in row.values()] for row in rows]
    _output.table(list(rows[0])[first:], (row[first:] for row in cells), 1 - first)
    click.echo("\n" + "\n".join(notes))
    if out is not None:
        caption = " ".join([f"Algorithm complexity on {found.title}.", *notes])
        for path in write_table(out, "complexity", rows, cells, caption):
            click.echo(f"Wrote {path}")
