"""`cest extremes`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Gates, exit_code
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.runtime.errors import CestError
from cest_cli.runtime.words import SCHEMA


@click.command("extremes", cls=options.Command)
@options.file
@options.together(
    options.restarts,
    options.seed,
    options.time_limit,
    options.proof_time,
    options.cest,
    options.machine,
)
@options.together(reading, tensors, options.as_json, options.quiet, options.require_proof)
def command(**given: Any) -> Exit:
    """All twelve extreme eigenvalues in one table.

    They are both ends of the H- and Z-spectra of three tensors. At odd order there are nine, and
    a general tensor has up to four. No vectors are written: `cest batch --all` does that.

    \b
    Example:
      cest extremes graph.txt
    """
    from cest_cli.api.solving import extremes
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.model.hypergraph.model import Hypergraph

    call = Invocation(given)
    gates = options.take(Gates, given)
    settings = call.settings
    graph = call.read_either()
    if graph.order % 2:
        some = "three" if isinstance(graph, Hypergraph) else "some"
        call.note([f"At odd order Σ x^k changes sign, so {some} H problems are left out."])
    with stopping_on_signals(call.watch):
        try:
            with call.working():
                results = extremes(graph, **settings)
        except CestError as error:
            if not (results := list(error.results)):
                raise
            call.failure = error
        if call.watch.interrupted:
            call.note([f"Interrupted in problem {len(results)}."])
        for result in results:
            own = [f"{result.problem.name}: {w}" for w in result.warnings if w not in graph.doubts]
            call.note(own, own)
        records = [result.to_dict() for result in results]
        call.show({"schema": SCHEMA, "results": records}, text.extremes(records, graph))
        call.finish()
        failures = [(text.name(r), failure) for r in records for failure in gates.failures(r)]
        for name, failure in failures:
            streams.tell(f"Gate failed for {name}: {failure}.")
    return exit_code(records, bool(failures), call.watch.interrupted)
