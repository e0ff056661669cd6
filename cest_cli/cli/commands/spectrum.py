"""`cest spectrum`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals


@click.command("spectrum", cls=options.Command)
@options.together(options.file, options.tensor, options.eig, options.alpha, options.seed)
@options.option("Method", "--time-limit", "Stop after this long.", **options.SECONDS)
@options.together(options.jobs, reading, tensors, options.plot, options.as_json)
@options.flag("Output", "--quiet", "Print only the eigenvalues, one a line.")
@options.flag("Gates", "--require-proof", "Exit 1 unless the list is proved complete.")
def command(**given: Any) -> Exit:
    """All real eigenvalues of a small input.

    For H it also gives the exact characteristic polynomial. It works at any order, but its cost
    grows exponentially with the vertices.

    \b
    Example:
      cest spectrum graph.txt --type laplacian --eig H
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import spectra
    from cest_cli.model.subjects import about
    from cest_cli.tasks.spectrum.run import spectrum_of

    call = Invocation(given)
    problem = call.problem()
    call.check_plot()
    graph = call.read_either()
    with stopping_on_signals(call.progress):
        with call.working():
            found = spectrum_of(graph, about(graph, problem), call.settings, call.progress)
        record = found.to_dict()
        bare = "\n".join(repr(pair.eigenvalue) for pair in found.eigenvalues)
        call.report(record, bare if call.quiet else spectra.text(record, found.problem, graph))
        if call.quiet and not found.complete and not given["require_proof"]:
            streams.tell(f"Not proved complete: {found.reason}.")
        if given["plot"] and (found.eigenvalues or found.polynomial):
            with call.saving("Drawing"):
                from cest_cli.cli.report import plots

                plots.draw_spectrum(given["plot"], found, graph)
        call.finish()
    if call.progress.interrupted:
        return Exit.INTERRUPTED
    if given["require_proof"] and not found.complete:
        streams.tell(f"Gate failed: expected a complete list, but {found.reason}.")
        return Exit.FAILED
    return Exit.DONE if found.eigenvalues or found.complete else Exit.NOT_CONVERGED
