"""`cest connectivity`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Expectations, exit_code
from cest_cli.cli.input_options import reading
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals

NO_CERTIFICATE = (
    "no certificate was written. It needs a vector for each vertex, and there are over 2,000, or "
    "they pass the checker's limits, or the work was stopped."
)


@click.command("connectivity", cls=options.Command)
@options.together(options.file, reading)
@options.option("Output", "-o --output", "For the vector, as in solve.", **options.PATH)
@options.together(options.digits, options.certificate)
@options.together(options.as_json, options.flag("Output", "--quiet", "Print only the value."))
@options.together(options.limits, options.gates, options.backend, options.jobs)
@options.option("Method", "--time-limit", "Stop after this long.", **options.SECONDS)
@options.option("Method", "--proof-time", "For the digits and the gates.", **options.SECONDS)
def command(**given: Any) -> Exit:
    """The analytic connectivity, proved.

    It is the least L x^k over x ≥ 0 with Σ x^k = 1 and some entry 0, and is 0 exactly when the
    hypergraph is disconnected.

    \b
    Example:
      cest connectivity graph.txt
    """
    from cest_cli.cli.invocation import Invocation, save_vector
    from cest_cli.cli.report import text
    from cest_cli.io.vectors import check_vector_path
    from cest_cli.tasks.connectivity.result import connectivity_of

    call = Invocation(given)
    expectations = options.take(Expectations, given)
    if output := given["output"]:
        check_vector_path(output)
        call.check_output(output)
    call.check_certificate()
    requested = call.requested()
    graph = call.read()
    with stopping_on_signals(call.progress):
        with call.working():
            result = connectivity_of(graph, call.settings, requested, call.progress)
        output = call.write(save_vector, result, output)
        certificate = call.write_certificate(result, NO_CERTIFICATE)
        record = result.to_dict() | {"vector_file": output, "certificate_file": certificate}
        call.note(result.notes, result.warnings)
        call.show(
            record, repr(result.connectivity) if call.quiet else text.connectivity(record, graph)
        )
        call.finish()
        for failure in (
            failures := expectations.failures(record | {"eigenvalue": result.connectivity})
        ):
            streams.tell(f"Gate failed: {failure}.")
    lacks_certificate = bool(given["certificate"]) and not certificate
    return exit_code([record], bool(failures) or lacks_certificate, call.progress.interrupted)
