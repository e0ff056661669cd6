"""`cest inspect`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.input_options import reading


@click.command("inspect", cls=options.Command)
@options.together(options.file, reading, options.as_json, options.quiet)
def command(**given: Any) -> None:
    """A file's columns, and how it is read or why it is refused.

    It takes the options for tables, so that you can try them before you solve.

    \b
    Example:
      cest inspect papers.csv
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report.inspections import inspection
    from cest_cli.io.inspection import inspect_file

    call = Invocation(given)
    with call.working("Reading"):
        record = inspect_file(given["file"], call.reading)
    call.show(record, inspection(record))
