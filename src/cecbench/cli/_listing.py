"""The verb that lists suites, functions, optimizers and published entries."""

import click
import numpy as np
from numpy.typing import ArrayLike

from cecbench.cli import _output
from cecbench.common import spans
from cecbench.readers import entries, incomplete_field
from cecbench.results import departures
from cecbench.suites import BUILT_IN, Spec, SuiteSpec, benchmark, offered

_NAMES_SHOWN = 7


def _range(lower: ArrayLike, upper: ArrayLike) -> str:
    is_cube = np.size(np.unique(lower)) == np.size(np.unique(upper)) == 1
    whole = f"[{np.min(lower):g}, {np.max(upper):g}]"
    return whole if is_cube else f"various, within {whole}"


def _row(found: SuiteSpec, spec: Spec) -> list[object]:
    usual = found.spec(spec.number, (found.own_dims(spec) or spec.dims)[0])
    box = f"none, start {_range(*spec.start)}" if spec.start else _range(*usual.box)
    name = spec.name
    if spec.left_out:
        is_withdrawn = spec.left_out == spec.dims
        name += " (withdrawn)" if is_withdrawn else f" (left out at D={spans(spec.left_out)})"
    optimum = "unknown" if usual.f_opt is None else f"{usual.sign * usual.f_opt:g}"
    row: list[object] = [f"F{spec.number}", name, spec.category, spans(spec.dims), box, optimum]
    return [*row, found.place(spec.number) or ""] if found.rules.renumbers else row


def _describe(found: SuiteSpec) -> None:
    rules = found.rules
    click.echo(f"{found.name}: {found.title}\n")
    header = ["", "Name", "Category", "Dimensions with data", "Bounds", "Optimum"]
    if rules.renumbers:
        header.append("J in file names")
    _output.table(header, (_row(found, spec) for spec in found.specs), labels=5)
    target = f"its error is below {rules.target:g} or " if rules.floor else ""
    free = ". Any budget is official; the defaults are" if rules.any_budget else ""
    click.echo(f"\n{rules.runs} runs, each until {target}its budget is spent{free}:")
    for dim, budget in rules.budgets.items():
        checkpoints = len(rules.checkpoints(dim, budget))
        click.echo(f"  D={dim}: {budget:,} evaluations, {checkpoints} checkpoints")
    if names := sorted(filter(None, found.variants)):
        marked = (f"{n} (official)" if n in found.official_variants else n for n in names)
        click.echo(f"Variants: {', '.join(marked)}")


def _list_suites() -> None:
    suites = list(BUILT_IN.values())
    for name in offered():
        try:
            suites.append(benchmark(name))
        except Exception as error:  # another package's fault must not hide the rest
            click.echo(f"Warning: the suite {name} cannot be loaded: {error}", err=True)
    rows = []
    for each in suites:
        functions = each.entered if each.rules.renumbers else each.specs
        dims = spans(each.rules.budgets)
        rows.append((each.name, each.title, dims, len(functions), each.rules.runs))
    _output.table(("Suite", "Title", "Dimensions", "Functions", "Runs"), rows, labels=3)


def _list_published(suite: str | None) -> None:
    own = [entry for entry in entries() if suite is None or entry.suite == benchmark(suite).name]
    lines = dict.fromkeys((e.suite, f"published:{e.label}", e.rank or "", e.citation) for e in own)
    _output.table(("Suite", "Source", "Rank", "Citation"), lines, labels=4)
    suites = dict.fromkeys(entry.suite for entry in own)
    _output.notes("Note", list(filter(None, map(incomplete_field, suites))))


def _list_optimizers(prefix: str | None) -> None:
    """Print one prefix's names, or a row for each prefix."""
    from cecbench.campaign import names_of, plugins

    if prefix is not None:
        prefix = prefix.removesuffix(":")
        specs = [f"{prefix}:{name}" for name in names_of(prefix)]
        click.echo("\n".join(specs) or "It lists no names.")
        _output.notes("Note", departures(specs))
        return
    rows = []
    for each in sorted(plugins()):
        try:
            names = names_of(each)
        except ImportError as error:
            rows.append((each, "no", str(error)))
        else:
            more = f", ... ({len(names)} in all)" if len(names) > _NAMES_SHOWN else ""
            rows.append((each, "yes", ", ".join(names[:_NAMES_SHOWN]) + more))
    _output.table(("Prefix", "Installed", "Names"), rows, labels=3)
    click.echo("\n`cecbench list optimizers PREFIX` gives all its names.")
    click.echo("Yours is FILE.py:NAME, octave:FILE.m, matlab:FILE.m or c:LIBRARY:FUNCTION.")


@click.command("list")
@click.argument("suite", required=False, metavar="[SUITE | optimizers | published]")
@click.argument("prefix", required=False)
def list_(suite: str | None, prefix: str | None) -> None:
    """Show the suites, one suite's functions, or the optimizers or entries that can be named."""
    if suite == "optimizers":
        _list_optimizers(prefix)
    elif suite == "published":
        _list_published(prefix)
    elif prefix is not None:
        raise ValueError("a prefix goes with `cecbench list optimizers`")
    elif suite is None:
        _list_suites()
    else:
        from cecbench.campaign import opened

        with opened(suite) as problems:
            _describe(problems.benchmark)
