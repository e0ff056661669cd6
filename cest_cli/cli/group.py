"""The `cest` command, and the one place where errors become exit codes."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.commands import (
    batch,
    check,
    compare,
    compile,
    connectivity,
    convert,
    extremes,
    generate,
    info,
    inspect,
    rank,
    scan,
    solve,
    spectrum,
    verify,
)
from cest_cli.cli.exits import Exit
from cest_cli.cli.report import streams
from cest_cli.cli.signals import raising_on_signals
from cest_cli.runtime.errors import Fault, as_failure
from cest_cli.version import __version__


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        streams.prepare()
        try:
            with raising_on_signals():
                code = super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except Exception as error:  # Python itself would exit with 1, which is a gate's code.
            failure = as_failure(error)
            streams.tell(f"Error: {failure.message}")
            code = Exit.FAULT if isinstance(failure, Fault) else Exit.BAD_INPUT
        except KeyboardInterrupt:
            streams.tell("Interrupted.")
            code = Exit.INTERRUPTED
        ctx.exit(code or Exit.DONE)


@click.group(
    cls=_Group,
    context_settings={"help_option_names": ["-h", "--help"]},
    help=f"""Extreme H- and Z-eigenvalues of a hypergraph's adjacency, Laplacian and signless
Laplacian tensors, with a proof or an honest interval.

{options.DEFINITIONS}

\b
Example:
  cest solve graph.txt --type laplacian --eig H --max""",
)
@click.version_option(__version__, message="cest %(version)s")
def cest() -> None:
    pass


for _module in (
    solve,
    extremes,
    spectrum,
    check,
    connectivity,
    rank,
    scan,
    verify,
    info,
    inspect,
    convert,
    generate,
    compare,
    batch,
    compile,
):
    cest.add_command(_module.command)
