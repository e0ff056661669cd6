"""`cest info`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.input_options import reading, tensors


@click.command("info", cls=options.Command)
@options.together(options.file, reading, tensors, options.as_json, options.quiet)
def command(**given: Any) -> None:
    """Counts, edge sizes, degrees and components.

    It also tells whether the hypergraph is odd-bipartite. Edges of mixed sizes need no option here.

    \b
    Example:
      cest info graph.txt
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report.hypergraph import structure
    from cest_cli.tasks.structure import structure_of

    call = Invocation(given)
    graph = call.read_either(for_tensor=False)
    with call.working("Counting"):
        record = structure_of(graph, call.progress)
    call.show(record, structure(record, graph))
