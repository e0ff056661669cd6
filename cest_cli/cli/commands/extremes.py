"""`cest extremes`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Expectations, exit_code
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.runtime.messages import Message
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
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.model.hypergraph.model import Hypergraph
    from cest_cli.model.subjects import even_orders
    from cest_cli.solver.result import Result
    from cest_cli.tasks.solving import all_extremes

    call = Invocation(given)
    expectations = options.take(Expectations, given)
    graph = call.read_either()
    if graph.order % 2:
        some = "three" if isinstance(graph, Hypergraph) else "some"
        note = f"At odd order Σ x^k changes sign, so {some} H problems are left out."
        call.note([Message(note + even_orders(graph))])
    results: list[Result] = []
    with stopping_on_signals(call.progress), call.settings.open_pool() as pool:
        solving = all_extremes(graph, call.settings, pool, call.progress)
        while True:
            with call.working():
                if (result := next(solving, None)) is None:
                    break
            if not results:
                call.show_line(text.extremes_heading(result.to_dict(), graph))
            results.append(result)
            call.show_line(text.extremes_row(result.problem.name, result.to_dict()))
        if call.progress.interrupted:
            call.note([f"Interrupted in problem {len(results)}."])
        for result in results:
            own = [f"{result.problem.name}: {w}" for w in result.warnings if w not in graph.doubts]
            call.note(own, own)
        records = [result.to_dict() for result in results]
        names = [result.problem.name for result in results]
        if call.as_json:
            call.show({"schema": SCHEMA, "results": records}, text.extremes(records, names))
        elif advice := text.extremes_advice(records):
            call.show_line(f"\n{advice}")
        call.finish()
        named = zip(names, records, strict=True)
        failures = [(name, failure) for name, r in named for failure in expectations.failures(r)]
        for name, failure in failures:
            streams.tell(f"Gate failed for {name}: {failure}.")
    return exit_code(records, bool(failures), call.progress.interrupted)
