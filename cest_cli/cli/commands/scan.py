"""`cest scan`."""

import json
from collections.abc import Iterator
from typing import Any

import click

from cest_cli.checker.parameters import KEYS
from cest_cli.cli import options
from cest_cli.cli.exits import Exit, Expectations, exit_code
from cest_cli.cli.input_options import reading
from cest_cli.cli.report import streams
from cest_cli.cli.signals import stopping_on_signals
from cest_cli.model.settings import SHOWN_LINES
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.words import Json, Status


@click.command("scan", cls=options.Command)
@options.together(options.file, options.problem)
@options.together(options.bipartite, reading)
@options.option(
    "Output", "--best", "Lines to show, of each group too. [default: 10]", type=int, metavar="N"
)
@options.option(
    "Output",
    "--group-by",
    f"The extreme for each value of KEY: {', '.join(KEYS)}. May be repeated.",
    multiple=True,
    **options.choice(*KEYS) | {"metavar": "KEY"},
)
@options.flag("Output", "--lowest", "Show the smallest values, and not the largest.")
@options.option("Output", "--results", "Solve every line, and write it as JSON.", **options.PATH)
@options.together(options.digits, options.exact, options.certificate, options.plot, options.as_json)
@options.flag("Output", "--quiet", "Print only the best lines, with tabs between the cells.")
@options.limits
@options.flag("Gates", "--require-proof", "Exit 1 unless the winner is proved and settled.")
@options.together(options.restarts, options.seed, options.proof_time, options.machine)
@options.option("Method", "--time-limit", "End the scan after this long.", **options.SECONDS)
def command(**given: Any) -> Exit:
    """Find the extreme among many small hypergraphs, one a line.

    FILE may be - for a pipe. A line is a list of edges such as [[1,2,3],[3,4,5]], a Flagmatic
    string, graph6 or sparse6.

    \b
    Example:
      cest scan lines.txt --type signless --at-most 8
      cest generate all -k 3 -m 10 --cycles 0 | cest scan - --group-by diameter --exact
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import scans
    from cest_cli.io.one_line.single import Notation
    from cest_cli.tasks.scanning.job import scan_lines
    from cest_cli.tasks.scanning.question import Question

    call = Invocation(given)
    if given["results"] == "-":
        raise UsageError("The results and the report cannot share standard output. Name a file.")
    call.check_plot()
    call.check_certificate()
    if given["results"]:
        call.check_output(given["results"])
    only_winners = given["best"] is None
    requested = call.requested()
    question = Question.of(
        call.problem(),
        call.settings,
        Notation(call.reading, given["bipartite"]),
        requested,
        best=SHOWN_LINES if only_winners else given["best"],
        lowest=given["lowest"],
        group_by=given["group_by"],
        wants_all=given["results"] is not None,
    )
    with stopping_on_signals(call.progress):
        with call.working():
            outputs = given["results"], given["certificate"]
            found = scan_lines(given["file"], question, requested, call.progress, *outputs)
        if found.finished and not (found.hypergraphs or found.errors):
            raise InputError(
                "There are no hypergraphs to scan. Check the file, or what feeds the pipe."
            )
        record = found.to_dict()
        call.note(found.notes, found.warnings)
        title = question.problem.title
        if call.quiet:
            call.report(record, scans.bare(record, only_winners=only_winners))
        else:
            call.report(record, scans.text(record, title, only_winners=only_winners))
        if given["plot"]:
            with call.saving("Drawing"):
                from cest_cli.cli.report.drawings import draw_scan

                draw_scan(given["plot"], record, title, only_winners=only_winners)
        call.finish()
        failures = []
        if given["at_most"] or given["at_least"]:
            failures.append(scans.gate_failure(record))
            if not (failures[0] or found.errors or call.quiet or call.as_json):
                streams.show(scans.gates_passed(record))
        if given["require_proof"]:
            failures += _unproved(record)
        shown = [entry for _, entry in scans.rows_of(record, only_winners=only_winners)]
        expectations = options.take(Expectations, given)
        failures += [f"line {e['line']}: {f}." for e in shown for f in expectations.undelivered(e)]
        for failure in filter(None, failures):
            streams.tell(f"Gate failed: {failure}")
    lacks_certificate = bool(given["certificate"]) and not found.certificate_file
    has_failed = any(failures) or found.errors > 0 or lacks_certificate
    return exit_code(shown, has_failed, call.progress.interrupted)


def _unproved(record: Json) -> Iterator[str]:
    for contest in record, *(record["groups"] or ()):
        if not (contest["settled"] and contest["best"][0]["status"] == Status.PROVED):
            group = f" of the group {json.dumps(contest['value'])}" if "value" in contest else ""
            yield f"expected the first line{group} to be proved and settled."
