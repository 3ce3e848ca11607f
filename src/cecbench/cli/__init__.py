"""The `cecbench` command. Verbs import their heavy or optional parts only when they run."""

from typing import Any

import click

from cecbench import __version__
from cecbench.cli import _output
from cecbench.cli._campaigns import run
from cecbench.cli._complexity import complexity
from cecbench.cli._functions import fetch, show, verify
from cecbench.cli._listing import list_
from cecbench.cli._reading import read
from cecbench.cli._results import export, report
from cecbench.cli._store import store


class _Refusal(click.ClickException):
    exit_code = 2


class _Verbs(click.Group):
    """Turns the library's errors into messages."""

    def invoke(self, ctx: click.Context) -> Any:
        _output.tolerate_any_locale()
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (KeyboardInterrupt, click.Abort) as error:
            if not any(isinstance(each, KeyboardInterrupt) for each in (error, error.__context__)):
                raise  # the answer to a question was no
            click.echo("\nInterrupted.", err=True)
            raise SystemExit(_output.INTERRUPTED) from None
        except (ValueError, OSError, ImportError) as error:
            if hasattr(error, "in_debugged_run"):  # its author wants the traceback
                raise
            raise _Refusal(str(error)) from error


@click.group(
    cls=_Verbs,
    commands=[list_, verify, fetch, show, run, read, report, export, store, complexity],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__)
def main() -> None:
    """The IEEE CEC single-objective benchmarks: run competitions and report them.

    Exit status: 0 done, 1 failed runs or a missed value, 2 bad input, 130 interrupted.
    """
