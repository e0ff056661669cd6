"""`cest compile`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.model.settings import MAX_ORDER


@click.command("compile", cls=options.Command)
@options.option(
    "Options",
    "-k orders",
    "An edge size, or with --mixed the order. May be repeated.",
    type=click.IntRange(2, MAX_ORDER),
    metavar="K",
    multiple=True,
    required=True,
)
@options.together(options.quiet)
def command(**given: Any) -> None:
    """Compile now, so that no later job waits.

    This fills the cache for every command and every size of input with these edge sizes. In CI and
    in images, set NUMBA_CACHE_DIR to a folder that is kept.

    \b
    Example:
      cest compile -k 3 -k 4
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import streams
    from cest_cli.runtime.jit import store
    from cest_cli.runtime.phrases import printable
    from cest_cli.tasks.compiling import compile_kernels

    call = Invocation(given)
    folder = store.writable_folder()
    with call.working():
        compile_kernels(given["orders"], call.progress)
    if not call.quiet:
        sizes = ", ".join(map(str, sorted(set(given["orders"]))))
        streams.show(f"The kernels for k = {sizes} are in {printable(str(folder))}")
