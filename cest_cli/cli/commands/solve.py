"""`cest solve`."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Expectations, exit_code
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.runtime.errors import UsageError

if TYPE_CHECKING:
    from cest_cli.cli.invocation import Invocation
    from cest_cli.solver.result import Result

HELP = f"""One extreme eigenvalue and its eigenvector.

FILE is a hypergraph in any supported format, a polynomial in a .poly file, or with --as-tensor any
symmetric tensor. - is standard input.

{options.DEFINITIONS}

\b
Example:
  cest solve graph.txt --type laplacian --eig H --max
  cest solve graph.txt --exact --certificate proof.json"""

NO_CERTIFICATE = (
    "no certificate was written, since the bound has no exact form within the checker's limits."
)


@click.command("solve", cls=options.Command, help=HELP)
@options.file
@options.together(options.problem, options.method, options.restarts, options.seed)
@options.together(
    options.start,
    options.time_limit,
    options.proof_time,
    options.cest,
    options.machine,
    reading,
    tensors,
)
@options.option(
    "Output",
    "-o --output",
    "For the eigenvector: .csv, .tsv, .npz, .npy or .mat. [default: STEM.TYPE-EIG-END.csv]",
    **options.PATH,
)
@options.together(options.digits, options.exact, options.certificate)
@options.together(options.no_output, options.top, options.plot, options.as_json)
@options.flag("Output", "--quiet", "Print only the eigenvalue, and --top if given.")
@options.together(options.limits, options.gates)
def command(**given: Any) -> Exit:
    from cest_cli.cli.invocation import Invocation, save_vector
    from cest_cli.cli.report import text
    from cest_cli.io.vectors import read_vector
    from cest_cli.solver.solver import Solver

    call = Invocation(given)
    expectations = options.take(Expectations, given)
    problem = call.problem()
    requested = call.requested()
    if output := _output_path(given, str(problem)):
        call.check_output(output)
    call.check_plot()
    call.check_certificate()
    graph = call.read_either()
    start = read_vector(given["start"], graph) if given["start"] is not None else None

    with stopping_on_signals(call.progress):
        with call.working(), call.settings.open_pool() as pool:
            result = Solver(graph, call.settings, call.progress).solve(
                problem, pool, start, requested
            )
        result = replace(result, _start_file=given["start"])
        writer = save_vector if given["output"] else partial(_write_by_default, call)
        output = call.write(writer, result, output)
        certificate = call.write_certificate(result, NO_CERTIFICATE)
        record = result.to_dict(top=given["top"]) | {
            "vector_file": output,
            "certificate_file": certificate,
        }
        call.note(result.notes, result.warnings)
        report = (
            text.bare(record)
            if call.quiet or call.as_json
            else text.solution(record, problem, graph)
        )
        call.report(record, report, essence=f"The eigenvalue is {result.eigenvalue!r}.")
        if given["plot"]:
            with call.saving("Drawing"):
                from cest_cli.cli.report import plots

                plots.draw_solution(given["plot"], result, graph)
        call.finish()
        failures = expectations.failures(record)
        for failure in failures:
            streams.tell(f"Gate failed: {failure}.")
    lacks_certificate = requested.certificate and not certificate
    return exit_code([record], bool(failures) or lacks_certificate, call.progress.interrupted)


def _write_by_default(call: "Invocation", result: "Result", path: str) -> None:
    from cest_cli.cli.invocation import save_vector
    from cest_cli.io.output.earlier import write_keeping_earlier
    from cest_cli.runtime.phrases import printable

    if moved := write_keeping_earlier(path, partial(save_vector, result)):
        call.note([f"Moved the earlier {printable(path)} to {printable(moved)}."])


def _output_path(given: dict[str, Any], problem: str) -> str | None:
    from cest_cli.io.names import stem_of
    from cest_cli.io.vectors import check_vector_path

    if given["output"] is None:
        return None if given["no_output"] else f"{stem_of(given['file'])}.{problem}.csv"
    if given["no_output"]:
        raise UsageError("--output and --no-output contradict each other. Give one of them.")
    check_vector_path(given["output"])
    return given["output"]
