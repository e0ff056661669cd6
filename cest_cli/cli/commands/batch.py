"""`cest batch`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Expectations, exit_code
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.model.problems.names import END_NAMES
from cest_cli.runtime.errors import UsageError


@click.command("batch", cls=options.Command)
@click.argument("files", nargs=-1, required=True, type=options.PATH["type"])
@options.option(
    "Problem",
    "--type tensor",
    "May be repeated. [default: adjacency]",
    multiple=True,
    **options.TENSOR,
)
@options.option("Problem", "--eig", "May be repeated. [default: H]", multiple=True, **options.EIG)
@options.option(
    "Problem", "--p", "A p-spectral radius. May be repeated.", multiple=True, **options.P
)
@options.option(
    "Problem", "--alpha", "The tensor A_α. May be repeated.", multiple=True, **options.ALPHA
)
@options.flag("Problem", "--lagrangian", "The Lagrangian, beside any other problem.")
@options.flag("Problem", "--max", "The largest, which is the default.")
@options.flag("Problem", "--min", "The smallest. Give both for both.")
@options.flag("Problem", "--all", "All twelve problems, or the nine of an odd order.")
@options.together(
    options.method,
    options.restarts,
    options.seed,
    options.start,
    options.time_limit,
    options.proof_time,
)
@options.together(options.cest, options.machine, reading, tensors)
@options.option("Output", "--results", "One JSON line for each job.", required=True, **options.PATH)
@options.option(
    "Output", "--output-dir", "For vectors. [default: beside the results]", **options.PATH
)
@options.together(options.no_output, options.top, options.as_json, options.quiet, options.gates)
def command(**given: Any) -> Exit:
    """Many files and problems, resumably.

    Run it again to finish: jobs that are done are skipped, and those that failed or whose input or
    settings have changed are done again.

    \b
    Example:
      cest batch data/*.txt --type laplacian --max --min --results results.jsonl
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.model.problems.problem import OWN_TENSOR
    from cest_cli.tasks.batch.plan import Request, problems_named
    from cest_cli.tasks.batch.run import job_name, run_batch

    call = Invocation(given)
    if given["tensor"] and any(map(call.reading.name_tensor, given["files"])):
        raise UsageError(OWN_TENSOR)
    call.check_output(given["results"])
    expectations = options.take(Expectations, given)
    problems = problems_named(
        given["tensor"],
        given["eig"],
        [end for end in END_NAMES if given[end]],
        given["p"],
        given["alpha"],
        lagrangian=given["lagrangian"],
        all_problems=given["all"],
    )
    request = Request(
        files=list(given["files"]),
        results=given["results"],
        problems=problems,
        all_problems=given["all"],
        settings=call.settings,
        reading=call.reading,
        start=given["start"],
        output=not given["no_output"],
        output_dir=given["output_dir"],
        top=given["top"],
    )
    with stopping_on_signals(call.progress), call.working():
        batch = run_batch(request, call.progress)

    solved = [record for record in batch.records if "error" not in record]
    failures = [(record, failure) for record in solved for failure in expectations.failures(record)]
    for record, failure in failures:
        streams.tell(f"Gate failed for {job_name(record)}: {failure}.")
    summary = batch.to_dict() | {"gates_failed": len(failures)}
    if call.as_json or not call.quiet:
        files = {file: place for place, file in enumerate(request.files)}
        records = sorted(
            batch.records, key=lambda r: (files.get(r["hypergraph"]["file"], 0), job_name(r))
        )
        call.show(summary, text.batch(summary, list(records)))
    call.finish()
    return exit_code(solved, bool(failures or summary["failed"]), call.progress.interrupted)
