"""`cest check`."""

from dataclasses import replace
from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit
from cest_cli.cli.input_options import reading, tensors
from cest_cli.cli.report import gates, streams
from cest_cli.runtime.words import Status


@click.command("check", cls=options.Command)
@click.argument("paths", nargs=-1, type=options.PATH["type"], metavar="[FILE] CERTIFICATE")
@options.together(
    options.problem, options.bipartite, reading, tensors, options.as_json, options.quiet
)
@options.together(options.limits, options.require_proof)
def command(paths: tuple[str, ...], **given: Any) -> Exit:
    """Confirm a certificate in exact arithmetic.

    It states what the certificate proves, and exits 1 if that does not hold. With FILE, or with
    any Problem option, the certificate must also be about that hypergraph or that problem. Give
    FILE the Input options with which it was solved.

    \b
    Example:
      cest check proof.json
      cest check graph.txt proof.json --type laplacian --max --require-proof
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.io.one_line.single import Notation
    from cest_cli.tasks.checking.certificate import Certificate

    if len(paths) not in (1, 2):
        raise click.UsageError("Give a CERTIFICATE, or a FILE and a CERTIFICATE.")
    file = paths[0] if len(paths) == 2 else None
    call = Invocation(given | {"file": file})
    limits = call.requested().gates
    with call.working():
        certificate = Certificate.of(paths[-1])
    problem = call.problem() if options.names_a_problem() else None
    if certificate.holds_tensor:
        call.reading = replace(call.reading, as_tensor=True)
        if problem is not None and not (options.is_given("tensor") or options.is_given("alpha")):
            problem = problem.for_tensor()
    subject = None if file is None or certificate.kind == "scan" else call.read_either()
    with call.working("Checking"):
        if file is not None and certificate.kind == "scan":
            notation = Notation(call.reading, given["bipartite"])
            record = certificate.check_against_lines(file, notation, problem, limits).to_dict()
        else:
            record = certificate.check(subject, problem, limits).to_dict()
    call.note(record["notes"])
    call.show(record, text.check(record, subject))

    asked = [gate for gate in record["gates"] if "line" not in gate]
    failures = gates.failures(asked, record["attained"], has_expect=False)
    if given["require_proof"] and record["status"] == Status.BEST_FOUND:
        failures.append("expected a proof, but the certificate's bounds do not meet")
        if record["kind"] == "scan":
            failures[-1] += ", or do not show its verdict"
    for failure in failures:
        streams.tell(f"Gate failed: {failure}.")
    return Exit.FAILED if failures or not record["verified"] else Exit.DONE
