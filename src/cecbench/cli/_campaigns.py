"""The verbs that run optimizers: run and complexity."""

import signal
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cecbench.cli import _output
from cecbench.cli._results import make_report
from cecbench.common import counted, parse_numbers, require, unknown
from cecbench.store import contents
from cecbench.suites import benchmark

_NAMES_SHOWN = 7
_OFFICIAL = "  [default: the competition's]"


def _count(text: str) -> float | int:
    """A number such as 20000, 20_000 or 2e4."""
    try:
        return int(text)
    except ValueError:
        return float(text)


@click.command()
@click.argument("suite")
@click.argument("optimizers", nargs=-1, required=True)
@click.option("--dim", help=f"Dimensions, such as 10,30.{_OFFICIAL}")
@click.option("--functions", help=f"Functions, such as 1,3-10.{_OFFICIAL}")
@click.option("--variants", help=f"Variants, such as 011,111, or all.{_OFFICIAL}")
@click.option("--runs", type=int, help=f"Runs of each problem.{_OFFICIAL}")
@click.option("--budget", type=_count, metavar="INTEGER", help=f"Evaluations in a run.{_OFFICIAL}")
@click.option(
    "--seed",
    default=1,
    show_default=True,
    help="The root of the runs' seeds. CEC 2021 and 2022 follow their own tables.",
)
@click.option("--strict-bounds", is_flag=True, help="No point outside the box can be the best.")
@click.option(
    "--out", type=_output.UserPath(), default="results.db", show_default=True, help="The store."
)
@click.option("--jobs", type=int, help="Worker processes.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--timeout", type=float, help="Seconds after which a run is stored as failed.")
@click.option("--accept-edit", is_flag=True, help="Resume although an optimizer's code changed.")
@click.option("--redo", is_flag=True, help="Replace the stored runs of these labels in this suite.")
@click.option("--debug", is_flag=True, help="Run in this process, and let an exception pass.")
@click.option(
    "--report",
    type=_output.UserPath(),
    metavar="DIR",
    help="Then report the store into this folder.",
)
@click.option("--baseline", help="The report's algorithm to test against.")
@click.option(
    "--ours", metavar="LABEL", help="The report's first algorithm, which is tested against all."
)
def run(
    suite: str,
    optimizers: Sequence[str],
    *,
    out: Path,
    scheduler: str | None,
    accept_edit: bool,
    redo: bool,
    ours: str | None,
    report: Path | None,
    baseline: str | None,
    **options: Any,
) -> None:
    """Run a competition, or what the store still lacks of it.

    An optimizer is PREFIX:NAME, such as builtin:jSO or pymoo:DE, or FILE.py:FUNCTION or
    MODULE:FUNCTION. Options follow in brackets and a label goes in front, as in
    "small=pymoo:PSO(pop_size=20)".
    """
    from cecbench.campaign import Campaign, Progress

    if report is not None:
        require("report", "A report")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as a batch system ends a job
    try:
        _output.announce_compilation()
        campaign = Campaign(suite, optimizers, **options)
        labels = [optimizer.label for optimizer in campaign.optimizers]
        labels += (
            [row["label"] for row in contents(out)] if (ours or baseline) and out.exists() else []
        )
        for kind, label in (("baseline", baseline), ("label for --ours", ours)):
            if label not in (None, *labels):
                raise unknown(kind, str(label), set(labels))
        standings = campaign.run(
            out, Progress(True, live=not options["debug"]), scheduler, accept_edit, redo
        )
    except KeyboardInterrupt:
        click.echo(
            f"\nInterrupted. Finished runs are in {out}; the same command resumes.", err=True
        )
        raise SystemExit(_output.INTERRUPTED) from None
    _output.table(
        (
            "Optimizer",
            "D",
            "Runs",
            "Failed",
            "Solved",
            "Quit early",
            "Median error",
            "Wall seconds",
        ),
        (
            (
                s.label,
                s.dim or "own",
                s.finished,
                s.failed,
                s.solved,
                s.quit,
                f"{s.median_error:.2e}",
                f"{s.seconds:.1f}",
            )
            for s in standings
        ),
    )
    click.echo(f"\nThe runs are in {out}")
    if report is not None and not campaign.not_redone:
        make_report(
            [out], report, suite=suite, variants=options["variants"], baseline=baseline, ours=ours
        )
    if failed := sum(standing.failed for standing in standings):
        click.echo(f"{counted(failed, 'run')} failed; the same command tries again.", err=True)
        raise SystemExit(1)


@click.command()
@click.argument("suite")
@click.argument("optimizer")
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
def complexity(suite: str, optimizer: str, dim: str | None, **style: Any) -> None:
    """Time an optimizer by the year's T0, T1 and T2 procedure."""
    from cecbench.campaign import complexity_table, describe_machine, parse, survey, usual_style

    found, (parsed,) = benchmark(suite), survey(parse([optimizer]), [], None, click.echo)
    dims = None if dim is None else parse_numbers("dim", dim)
    _output.announce_compilation()
    click.echo(f"Timing {parsed.label} on {found.name}; this takes several whole runs.", err=True)
    style |= {name: usual for name, usual in usual_style(parsed).items() if style[name] is None}
    rows = complexity_table(found, parsed, dims, **style)
    _output.table(
        list(rows[0]),
        (
            [v if isinstance(v, str) else f"{v:.4g}".replace("nan", "-") for v in row.values()]
            for row in rows
        ),
        0,
    )
    loops = "numba" if style["compiled"] else "interpreted Python"
    batches = f", T1 with {counted(style['batch'], 'point')} a call" if "T2" in rows[0] else ""
    click.echo(f"\nWall seconds on one process. Loops are timed in {loops}{batches}.")
    if any(row["T2"] < row["T1"] for row in rows if "T2" in row):
        click.echo(
            "Where T2 is below T1 there is no figure: T1's loop is slower than the optimizer's own "
            "calls. Time it in the optimizer's style, with --compiled or --batch."
        )
    if style["evaluations"] or style["repeats"]:
        click.echo("Unofficial: the evaluations or the repeats were set by hand.")
    if found.rules.complexity.borrowed:
        click.echo(f"Unofficial: {found.name} asks for no such measure, so this is CEC 2024's.")
    click.echo(f"Machine: {describe_machine()}")


def list_optimizers(prefix: str | None) -> None:
    """Print one prefix's names, or a row for each prefix."""
    from cecbench.campaign import names_of, plugins

    if prefix is not None:
        prefix = prefix.removesuffix(":")
        click.echo("\n".join(f"{prefix}:{n}" for n in names_of(prefix)) or "It lists no names.")
        return
    rows = []
    for each in sorted(plugins()):
        try:
            names = names_of(each)
        except ImportError as error:
            rows.append((each, "no", str(error)))
        else:
            more = f", ... ({len(names)} in all)" * (len(names) > _NAMES_SHOWN)
            rows.append((each, "yes", ", ".join(names[:_NAMES_SHOWN]) + more))
    _output.table(("Prefix", "Installed", "Names"), rows, labels=3)
    click.echo("\n`cecbench list optimizers PREFIX` gives all its names. Yours is FILE.py:NAME.")
