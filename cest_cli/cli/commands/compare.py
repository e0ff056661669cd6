"""`cest compare`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.model.settings import COMPARE_SECONDS, PAPER_RESTARTS


@click.command("compare", cls=options.Command)
@options.file
@options.problem
@options.option("Method", "--restarts", "Starts for each.", default=PAPER_RESTARTS, metavar="N")
@options.seed
@options.option(
    "Method", "--time-limit", "For each method.", default=COMPARE_SECONDS, metavar="SECONDS"
)
@options.together(options.cest, options.machine, reading, tensors)
@options.together(options.plot, options.as_json, options.quiet)
def command(**given: Any) -> Exit:
    """The methods side by side, from the same starts.

    Accuracy is the share of runs that reach the extreme to 1e-8, as in the paper.

    \b
    Example:
      cest compare graph.txt --type laplacian --restarts 20
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.tasks.solving import compare_methods

    call = Invocation(given)
    problem = call.problem()
    call.check_plot()
    graph = call.read_either()
    with stopping_on_signals(call.progress):
        with call.working(), call.settings.open_pool() as pool:
            comparison = compare_methods(graph, problem, call.settings, pool, call.progress)
        call.report(record := comparison.to_dict(), text.comparison(record, problem, graph))
        if given["plot"]:
            with call.saving("Drawing"):
                from cest_cli.cli.report import plots

                plots.draw_comparison(given["plot"], comparison.results, graph)
    call.finish()
    return Exit.INTERRUPTED if call.progress.interrupted else Exit.DONE
