"""The verbs about functions: list, verify and show."""

from pathlib import Path

import click

from cecbench.cli import _output, _verification
from cecbench.cli._campaigns import list_optimizers
from cecbench.common import require, spans, staging
from cecbench.function import get
from cecbench.readers import entries, incomplete_field
from cecbench.report import draw
from cecbench.suites import BUILT_IN, Benchmark, Spec, benchmark


def _row(spec: Spec) -> list[object]:
    start = f", start [{spec.start[0]:g}, {spec.start[1]:g}]" if spec.start else ""
    box = f"none{start}" if spec.start else f"[{spec.box[0]:g}, {spec.box[1]:g}]"
    out = (
        " (withdrawn)" if spec.left_out == spec.dims else f" (left out at D={spans(spec.left_out)})"
    )
    name = spec.name + (out if spec.left_out else "")
    return [f"F{spec.number}", name, spec.category, spans(spec.dims), box, f"{spec.f_opt:g}"]


def _describe(found: Benchmark) -> None:
    rules = found.rules
    click.echo(f"{found.name}: {found.title}\n")
    header = ("", "Name", "Category", "Dimensions with data", "Bounds", "Optimum")
    rows = [_row(spec) + [found.place(spec.number) or ""] * rules.renumbers for spec in found.specs]
    _output.table(header + ("J in file names",) * rules.renumbers, rows, labels=5)
    target = f"its error is below {rules.target:g} or " * bool(rules.floor)
    free = ". Any budget is official; the defaults are" * rules.any_budget
    click.echo(f"\n{rules.runs} runs, each until {target}its budget is spent{free}:")
    for dim, budget in rules.budgets.items():
        click.echo(
            f"  D={dim}: {budget:,} evaluations, {len(rules.checkpoints(dim, budget))} checkpoints"
        )
    if names := sorted(filter(None, found.variants)):
        marked = (name + " (official)" * (name in found.official_variants) for name in names)
        click.echo(f"Variants: {', '.join(marked)}")


@click.command("list")
@click.argument("suite", required=False, metavar="[SUITE | optimizers | published]")
@click.argument("prefix", required=False)
def list_(suite: str | None, prefix: str | None) -> None:
    """Show the suites, one suite's functions, or the optimizers or entries that can be named."""
    if suite == "optimizers":
        list_optimizers(prefix)
        return
    if suite == "published":
        own = [e for e in entries() if prefix is None or e.suite == benchmark(prefix).name]
        lines = ((e.suite, f"published:{e.label}", e.rank or "", e.citation) for e in own)
        _output.table(("Suite", "Source", "Rank", "Citation"), lines, labels=4)
        _output.notes(
            "Note", [t for s in dict.fromkeys(e.suite for e in own) if (t := incomplete_field(s))]
        )
        return
    if prefix is not None:
        raise ValueError("a prefix goes with `cecbench list optimizers`")
    if suite is not None:
        _describe(benchmark(suite))
        return
    rows = (
        (
            y.name,
            y.title,
            spans(y.rules.budgets),
            len(y.entered if y.rules.renumbers else y.specs),
            y.rules.runs,
        )
        for y in BUILT_IN.values()
    )
    _output.table(("Suite", "Title", "Dimensions", "Functions", "Runs"), rows, labels=3)


@click.command()
@click.argument("suite", required=False)
def verify(suite: str | None) -> None:
    """Check this installation against the organisers' values."""
    names = list(BUILT_IN) if suite is None else [benchmark(suite).name]
    _output.announce_compilation()
    found = {name: list(_verification.checks(name)) for name in names}
    rows = []
    for name, checks in found.items():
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
@click.argument("number", type=int)
@click.option("--dim", type=int, help="Slice this dimension.  [default: 2, or else the smallest]")
@click.option("--variant", help="A variant of CEC 2020 or 2021.")
@click.option(
    "--out",
    type=_output.UserPath(),
    help="A .png, .svg or .pdf file.  [default: SUITE-fNUMBER.png]",
)
def show(suite: str, number: int, dim: int | None, variant: str | None, out: Path | None) -> None:
    """Draw a function as a surface and a contour map, without noise."""
    dim = benchmark(suite).spec(number).dims[0] if dim is None else dim
    f = get(suite, number, dim, variant=variant, noise=False)
    require("report", "Drawing a function")
    _output.announce_compilation()
    out = out or Path(f"{f.suite}-f{number}.png")
    out = out if out.suffix else out.with_suffix(".png")
    with staging(out.parent) as stage:
        caption = draw(f, stage / out.name)
    click.echo(f"{caption}\nWrote {out}")
