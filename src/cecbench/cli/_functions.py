"""The verbs about functions: verify, fetch and show."""

import contextlib
from pathlib import Path

import click

from cecbench.cli import _output, _verification
from cecbench.common import require, staging
from cecbench.exports import file_names
from cecbench.function import Function, get
from cecbench.recorder import Recorder
from cecbench.report import draw, draw_search
from cecbench.suites import BUILT_IN, SuiteSpec, benchmark

#: The evaluations that `show --optimizer` draws, for each variable.
_SEARCH_A_VARIABLE = 1000
_LONGEST_SEARCH = 30_000


def _verifiable() -> list[str]:
    """The suites that can be checked without a download."""
    waiting = [
        name for name, s in BUILT_IN.items() if s.constants and not s.constants.path.exists()
    ]
    for name in waiting:
        click.echo(f"{name} is left out until `cecbench fetch {name}` has its constants.", err=True)
    return [name for name in BUILT_IN if name not in waiting]


@click.command()
@click.argument("suite", required=False)
def verify(suite: str | None) -> None:
    """Check this installation against the organisers' values."""
    names = _verifiable() if suite is None else [benchmark(suite).name]
    _output.announce_compilation()
    found = {name: list(_verification.checks(name)) for name in names}
    rows = []
    for name, checks in found.items():
        if not checks:
            raise ValueError(f"{name} has no organisers' values to check against")
        deviation, share = max(c.deviation for c in checks), max(c.share for c in checks)
        result = "ok" if share <= 1 else "MISS"
        rows.append(
            (name, sum(c.points for c in checks), f"{deviation:.1e}", f"{share:.2g}", result)
        )
    _output.table(
        ("Suite", "Points", "Largest deviation (relative)", "Share of tolerance", ""), rows
    )
    click.echo(
        "\nA tolerance is wide only where the function is ill-conditioned, as CEC 2013 F8 is."
    )
    misses = [check for checks in found.values() for check in checks if check.share > 1]
    for miss in misses:
        click.echo(f"Miss: {repr(miss.function)[1:-1]}: off by {miss.deviation:.1e}")
    if misses:
        raise SystemExit(1)


@click.command()
@click.argument("suite")
def fetch(suite: str) -> None:
    """Download a suite's constants now, for a machine that will be offline."""
    found = benchmark(suite)
    if found.constants is None:
        click.echo(f"{found.name} needs no download.")
        return
    found.constants.fetch()
    click.echo(f"The constants of {found.name} are in {found.constants.path}")


def _dim_to_show(found: SuiteSpec, number: int) -> int:
    dims = found.spec(number).dims
    return 2 if 2 in dims else dims[0]


def _search(f: Function, name: str, budget: int | None, seed: int) -> tuple[Recorder, str]:
    """One run with its history, and the optimizer's label."""
    from cecbench import campaign

    with contextlib.closing(campaign.Crew(1)) as crew:
        ready = campaign.preflight(campaign.parse([name]), crew, click.echo, debug=True)
    if len(ready) > 1:
        raise ValueError("a figure shows one run, so the optimizer cannot be a grid")
    usual = min(f.protocol.budget, _SEARCH_A_VARIABLE * f.dim, _LONGEST_SEARCH)
    run = Recorder(f, usual if budget is None else budget, history=True)
    with crew.snapshots.here():
        campaign.timed_run(ready[0], run, seed)
    return run, ready[0].label


@click.command()
@click.argument("suite")
@click.argument("number", type=int, default=1)
@click.option("--dim", type=int, help="Slice this dimension.  [default: 2, or else the smallest]")
@click.option("--variant", help="A variant, such as shifted.")
@click.option("--optimizer", help="Draw how this optimizer searches the function, in one run.")
@click.option("--budget", type=int, help="Evaluations of that run.  [default: 1000 D, up to 30000]")
@click.option("--seed", default=1, show_default=True, help="The seed of that run.")
@click.option(
    "--out",
    type=_output.UserPath(),
    help="A .png, .svg or .pdf file.  [default: SUITE-fNUMBER.png]",
)
def show(
    suite: str,
    number: int,
    *,
    dim: int | None,
    variant: str | None,
    optimizer: str | None,
    budget: int | None,
    seed: int,
    out: Path | None,
) -> None:
    """Draw a function as a surface and a contour map, without noise."""
    from cecbench.campaign import opened

    if optimizer is None and budget is not None:
        raise ValueError("--budget goes with --optimizer")
    with opened(suite) as problems:
        found = problems.benchmark
        dim = _dim_to_show(found, number) if dim is None else dim
        f = get(found.name, number, dim, variant=variant, noise=False)
        require("report", "Drawing a function")
        _output.announce_compilation()
        out = out or Path(f"{file_names([f.suite])[0]}-f{number}.png")
        out = out if out.suffix else out.with_suffix(".png")
        with staging(out.parent) as stage:
            if optimizer is None:
                caption = draw(f, stage / out.name)
            else:
                caption = draw_search(*_search(f, optimizer, budget, seed), stage / out.name)
    click.echo(f"{caption}\nWrote {out}")
