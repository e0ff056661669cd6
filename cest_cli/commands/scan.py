"""`cest scan`."""

from typing import Any

import click

from cest_cli.commands import options
from cest_cli.commands.exits import Exit, Gates, exit_code
from cest_cli.commands.input_options import reading
from cest_cli.commands.signals import stopping_on_signals
from cest_cli.errors import InputError, UsageError
from cest_cli.report import streams


@click.command("scan", cls=options.Command)
@options.together(options.file, options.problem)
@options.together(options.bipartite, reading)
@options.option("Output", "--best", "Lines to show.", default=10, metavar="N")
@options.flag("Output", "--lowest", "Show the smallest values, and not the largest.")
@options.option("Output", "--results", "Solve every line, and write it as JSON.", **options.PATH)
@options.together(options.digits, options.exact, options.certificate, options.as_json)
@options.flag("Output", "--quiet", "Print only the best lines, with tabs between the cells.")
@options.limits
@options.flag("Gates", "--require-proof", "Exit 1 unless the first line is proved and settled.")
@options.together(options.restarts, options.seed, options.proof_time, options.machine)
@options.option("Method", "--time-limit", "End the scan after this long.", **options.SECONDS)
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
    names = "best", "lowest", "bipartite", "results", "certificate"
    keywords = {name: given[name] for name in names} | call.problem | call.settings | call.wishes
    with stopping_on_signals(call.watch):
        found = call.compute(scan, given["file"], **keywords, **vars(call.reading))
        if found.finished and not (found.hypergraphs or found.errors):
            raise InputError(
                "There are no hypergraphs to scan. Check the file, or what feeds the pipe."
            )
        record = found.to_dict()
        call.note(found.notes, found.warnings)
        call.show(record, scans.bare(record) if call.quiet else scans.text(record))
        call.finish()
        failures = []
        if given["at_most"] is not None or given["at_least"] is not None:
            failures.append(scans.gate_failure(record))
            if not (failures[0] or found.errors or call.quiet or call.as_json):
                streams.show(scans.gates_passed(record))
        if given["require_proof"] and not (found.settled and found.best[0]["status"] == "proved"):
            failures.append("expected the first line to be proved and settled.")
        gates = options.take(Gates, given)
        failures += [f"line {e['line']}: {f}." for e in found.best for f in gates.undelivered(e)]
        for failure in filter(None, failures):
            streams.tell(f"Gate failed: {failure}")
    lacks_certificate = bool(given["certificate"]) and not found.certificate_file
    has_failed = any(failures) or found.errors > 0 or lacks_certificate
    return exit_code(found.best, has_failed, call.watch.interrupted)
