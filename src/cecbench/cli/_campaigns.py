"""The verb that runs campaigns."""

import contextlib
import math
import signal
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cecbench.cli import _output
from cecbench.cli._results import make_report
from cecbench.common import counted, require, unknown
from cecbench.store import contents
from cecbench.suites import SuiteSpec

if TYPE_CHECKING:
    from cecbench.campaign import Campaign, Standing

_OFFICIAL = "  [default: the suite's]"


def _median_title(suite: SuiteSpec) -> str | None:
    """What the median over all problems is of. Errors and plain values have none in common."""
    known = {spec.f_opt is not None for spec in suite.specs}
    if len(known) > 1 or len({spec.maximize for spec in suite.specs}) > 1:
        return None
    return "Median error" if known.pop() else "Median value"


def _standings_table(standings: Sequence["Standing"], suite: SuiteSpec) -> None:
    """Print how each optimizer stands. A column that would hold only zeros may be left out."""

    def median(standing: "Standing") -> str:
        return "-" if math.isnan(standing.median_error) else f"{standing.median_error:.2e}"

    columns: dict[str, list[object]] = {
        "Optimizer": [s.label for s in standings],
        "D": [s.dim or "own" for s in standings],
        "Runs": [s.finished for s in standings],
        "Failed": [s.failed for s in standings],
    }
    if suite.rules.floor:
        columns["Solved"] = [s.solved for s in standings]
    columns["Quit early"] = [s.quit for s in standings]
    if any(spec.constrained for spec in suite.specs) or any(s.infeasible for s in standings):
        columns["Infeasible"] = [s.infeasible for s in standings]
    if any(s.outside for s in standings):
        columns["Best outside box"] = [s.outside for s in standings]
    if title := _median_title(suite):
        columns[title] = list(map(median, standings))
    columns["Wall seconds"] = [f"{s.seconds:.1f}" for s in standings]
    columns["CPU seconds"] = [f"{s.cpu_seconds:.1f}".replace("nan", "-") for s in standings]
    _output.table(list(columns), zip(*columns.values(), strict=True))


def _check_labels(campaign: "Campaign", out: Path, wanted: dict[str, str | None]) -> None:
    """Refuse now what the report would refuse after all the runs."""
    labels = {optimizer.label for optimizer in campaign.optimizers}
    if any(wanted.values()) and out.exists():
        labels |= {row["label"] for row in contents(out)}
    for kind, label in wanted.items():
        if label is not None and label not in labels:
            raise unknown(kind, label, labels)


@click.command()
@click.argument("suite")
@click.argument("optimizers", nargs=-1, required=True)
@click.option("--dim", help=f"Dimensions, such as 10,30.{_OFFICIAL}")
@click.option("--functions", help=f"Functions, such as 1,3-10.{_OFFICIAL}")
@click.option("--variants", help=f"Variants, such as 011,111, or all.{_OFFICIAL}")
@click.option("--runs", type=int, help=f"Runs of each problem.{_OFFICIAL}")
@click.option("--budget", help=f"Evaluations in a run, such as 20000 or 1000D.{_OFFICIAL}")
@click.option(
    "--seed",
    default=1,
    show_default=True,
    help="The root of the runs' seeds. CEC 2021 and 2022 follow their own tables.",
)
@click.option(
    "--strict-bounds/--no-strict-bounds",
    default=True,
    help="Whether only a point within the box can be the best.  [default: strict]",
)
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
    """Run a suite, or what the store still lacks of it.

    A suite is a name such as cec2022 or engineering, or your own as FILE.py:NAME.

    An optimizer is PREFIX:NAME, such as builtin:jSO or pymoo:DE, or FILE.py:FUNCTION or
    MODULE:FUNCTION, or octave:FILE.m, matlab:FILE.m or c:LIBRARY:FUNCTION.
    Options follow in brackets and a label goes in front, as in
    "small=pymoo:PSO(pop_size=20)". An option such as pop_size=grid(20, 50) gives a label for each
    value.
    """
    from cecbench.campaign import Campaign, Progress

    if report is not None:
        require("report", "A report")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as a batch system ends a job
    try:
        _output.announce_compilation()
        with contextlib.closing(Campaign(suite, optimizers, **options)) as campaign:
            _check_labels(campaign, out, {"baseline": baseline, "label for --ours": ours})
            progress = Progress(True, live=not options["debug"])
            standings = campaign.run(out, progress, scheduler, accept_edit, redo)
    except KeyboardInterrupt:
        click.echo(
            f"\nInterrupted. Finished runs are in {out}; the same command resumes.", err=True
        )
        raise SystemExit(_output.INTERRUPTED) from None
    _standings_table(standings, campaign.benchmark)
    click.echo(f"\nThe runs are in {out}")
    if report is not None and not campaign.not_redone:
        name = str(campaign.benchmark.name)
        make_report(
            [out], report, [name], variants=options["variants"], baseline=baseline, ours=ours
        )
    if failed := sum(standing.failed for standing in standings):
        click.echo(f"{counted(failed, 'run')} failed; the same command tries again.", err=True)
        raise SystemExit(1)
