"""`cest verify`."""

from typing import Any

import click

from cest_cli.cli import options
from cest_cli.cli.exits import Exit
from cest_cli.cli.input_options import reading, tensors
from cest_cli.model.settings import VERIFY_TOL


@click.command("verify", cls=options.Command)
@options.file
@click.argument("vector", type=options.PATH["type"])
@options.kind
@options.option("Problem", "--tol", "The largest residual that passes.", default=VERIFY_TOL)
@options.together(reading, tensors, options.as_json, options.quiet)
def command(**given: Any) -> Exit:
    """Recompute the eigenvalue of a saved vector.

    Exits 1 if it is no eigenvector. It does not tell whether the eigenvalue is an extreme one.

    \b
    Example:
      cest verify graph.txt graph.laplacian-H-max.csv --type laplacian --eig H
    """
    from cest_cli.cli.invocation import Invocation
    from cest_cli.cli.report import text
    from cest_cli.io.vectors import read_vector
    from cest_cli.tasks.verification import verify_vector

    call = Invocation(given)
    problem = call.problem()
    graph = call.read_either()
    with call.working("Verifying"):
        vector = read_vector(given["vector"], graph)
        verification = verify_vector(graph, vector, problem, call.settings.tol)
    call.note(verification.notes)
    if not (verification.verified or call.is_about_tensor or options.names_a_problem()):
        call.note(["If the vector was found with --type or --eig, pass those here too."])
    record = verification.to_dict()
    call.show(record, text.verification(record, problem, given["tol"], graph))
    return Exit.DONE if verification.verified else Exit.FAILED
