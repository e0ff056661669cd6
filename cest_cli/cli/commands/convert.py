"""`cest convert`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.input_options import reading


@click.command("convert", cls=options.Command)
@options.file
@click.argument("out", type=options.PATH["type"])
@options.together(reading, options.to, options.as_json, options.quiet)
def command(**given: Any) -> None:
    """Write a hypergraph in another format.

    The ending of OUT picks the format, and - is standard output. Edges of mixed sizes need no
    option here.

    \b
    Example:
      cest convert circuit.hgr circuit.hif.json
    """
    from cest_cli.cli.invocation import Invocation

    call = Invocation(given)
    call.check_hypergraph_output(given["out"])
    call.save(call.read(for_tensor=False), given["out"])
