"""`cest scan`."""

from typing import Any

import click

from cest_cli.commands import options
from cest_cli.commands.exits import Exit, exit_code
from cest_cli.commands.input_options import reading
from cest_cli.commands.signals import stopping_on_signals
from cest_cli.errors import InputError, UsageError
from cest_cli.report import streams

LIMIT = {"type": float, "metavar": "V"}


@click.command("scan", cls=options.Command)
@options.together(options.file, options.problem)
@options.option(
    "Input",
    "--bipartite",
    "A graph's first N vertices are the vertices, and the others are the edges.",
    type=int,
    metavar="N",
)
@reading
@options.option("Output", "--best", "Lines to show.", default=10, metavar="N")
@options.flag("Output", "--lowest", "Show the smallest values, and not the largest.")
@options.option("Output", "--results", "Solve every line, and write it as JSON.", **options.PATH)
@options.as_json
@options.flag("Output", "--quiet", "Print only the best lines, with tabs between the cells.")
@options.option("Gates", "--at-most", "Exit 1 unless every value is at most V.", **LIMIT)
@options.option("Gates", "--at-least", "Exit 1 unless every value is at least V.", **LIMIT)
@options.flag("Gates", "--require-proof", "Exit 1 unless the first line is proved and settled.")
@options.together(options.restarts, options.seed, options.proof_time, options.machine)
@options.option(
    "Method", "--time-limit", "End the scan after this long.", type=float, metavar="SECONDS"
)
def command(**given: Any) -> Exit:
    """Find the extreme among many small hypergraphs, one a line.

    FILE may be - for a pipe. A line is a list of edges such as [[1,2,3],[3,4,5]], a Flagmatic
    string, graph6 or sparse6.

    \b
    Example:
      cest scan lines.txt --type signless --at-most 8
      nauty-genbg -c -d1:3 -D5:3 11 5 15:15 | cest scan - --bipartite 11 --best 3
    """
    from cest_cli.api.scanning import scan
    from cest_cli.commands.invocation import Invocation
    from cest_cli.report import scans

    call = Invocation(given)
    if given["results"] == "-":
        raise UsageError("The results and the report cannot share standard output. Name a file.")
    names = "best", "lowest", "at_most", "at_least", "bipartite", "results"
    keywords = {name: given[name] for name in names} | call.problem | call.settings
    with stopping_on_signals(call.watch):
        found = call.compute(scan, given["file"], **keywords, **vars(call.reading))
        if found.finished and not (found.hypergraphs or found.errors):
            raise InputError(
                "There are no hypergraphs to scan. Check the file, or what feeds the pipe."
            )
        record = found.to_dict()
        warnings = [] if found.finished else found.notes[-1:]  # The one that says so.
        call.note(found.notes, warnings)
        call.show(record, scans.bare(record) if call.quiet else scans.text(record))
        call.finish()
        failures = []
        if given["at_most"] is not None or given["at_least"] is not None:
            failures.append(scans.gate_failure(record))
            if not (failures[0] or found.errors or call.quiet or call.as_json):
                streams.show("Every line passes the gates.")
        if given["require_proof"] and not (found.settled and found.best[0]["status"] == "proved"):
            failures.append("expected the first line to be proved and settled.")
        for failure in filter(None, failures):
            streams.tell(f"Gate failed: {failure}")
    return exit_code(found.best, any(failures) or found.errors > 0, call.watch.interrupted)
