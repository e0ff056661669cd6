"""From a result in doubles to one with proved digits, an exact value and decided gates."""

import math
from dataclasses import replace

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.proofs.certificates.deferred import Deferred
from cest_cli.proofs.exact.last_digit import last_digit_of
from cest_cli.proofs.exact.requested import RequestedOutputs, in_doubles, is_wide
from cest_cli.proofs.exact.value import Allowance
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Status
from cest_cli.search.run_log import Found
from cest_cli.solver.conventions import conventions_of
from cest_cli.solver.result import Bounds, Result
from cest_cli.solver.status import MEET, Tolerance, status_of
from cest_cli.solver.true_value import TrueValue

MOST_UNASKED_EDGES = 2000
"""Up to this many edges, narrowing bounds unasked takes a fraction of a second."""
EXACT_REASON = "an exact certificate of the fraction that a rational vector attains"


def sharpened(
    result: Result,
    value: TrueValue,
    graph: EdgeSet,
    requested: RequestedOutputs,
    progress: Progress,
) -> Result:
    """Where terms cancel, doubles prove few digits. Those bounds are narrowed even unasked."""
    is_cheap = graph.edge_count <= MOST_UNASKED_EDGES and not value.is_searched
    wants_narrowing = is_cheap and result.status is Status.PROVED and is_wide(value)
    may_be_zero = result.settings.proof_time != 0 and _may_be_zero(result, graph)
    if not (requested.need_exact_work or wants_narrowing or may_be_zero):
        return result
    effort = Allowance(progress, result.settings.proof_time)
    if may_be_zero:
        value.root(effort)
    last_digit = (
        last_digit_of(value.graph, result.problem, result.eigenvalue) if requested.gates else 0
    )
    answers = requested.answer(value, effort, last_digit)
    if wants_narrowing or value.is_made:
        result = _with_bounds(result, value, graph, effort)
    is_precise = bool(requested.digits or requested.gates or not answers.exact)
    return replace(
        result,
        digits=answers.digits,
        exact=answers.exact,
        gates=answers.gates,
        notes=(*result.notes, *answers.notes),
        _sharp=Deferred(lambda: value.certificate(Allowance(Progress()), is_precise=is_precise)),
    )


def _may_be_zero(result: Result, graph: EdgeSet) -> bool:
    """No bounds in doubles prove a value of 0, which is what a semidefinite form has."""
    lower, upper, _ = result.bounds
    is_small = max(graph.edge_count, graph.vertex_count) <= MOST_UNASKED_EDGES
    if not (isinstance(graph, SymmetricTensor) and is_small):
        return False
    assert lower is not None and upper is not None
    is_near = abs(result.eigenvalue) <= MEET * graph.mean_weight
    is_open = lower < upper and result.status is not Status.NOT_CONVERGED
    return is_open and is_near and lower <= 0 <= upper


def _with_bounds(result: Result, value: TrueValue, graph: EdgeSet, effort: Allowance) -> Result:
    """A result stays as it is unless some vector is proved to attain the value."""
    problem = result.problem
    lower, eigenvalue, upper = in_doubles(value, effort)
    tolerance = Tolerance.for_graph(problem, graph)
    if value.settled and not is_wide(value):  # Light edges can no longer hide in the bounds.
        tolerance = tolerance._replace(lightest=math.inf)

    def is_attained(result: Result) -> bool:
        bound = upper if problem.sign > 0 else lower
        is_eigenpair = result.status is not Status.NOT_CONVERGED
        status = status_of(result.eigenvalue, bound, tolerance, is_eigenpair=is_eigenpair)
        return status is Status.PROVED

    if not is_attained(result):
        result = value.on_the_witness(result)
        if not is_attained(result):
            return result
    if value.settled is None and lower < eigenvalue < upper:  # Only the vector's own end is close.
        eigenvalue = lower if problem.sign > 0 else upper
    is_new_proof = result.status is not Status.PROVED and value.settled is None
    outdated = () if is_wide(value) else set(result.warnings) - set(graph.doubts)
    result = value.on_the_winner(result)
    first, *others = result.found
    if abs(first.eigenvalue - eigenvalue) > max(first.residual, MEET) * (
        abs(eigenvalue) + graph.mean_weight
    ):
        first, *others = Found(eigenvalue, 0, 0, 0.0), *result.found  # No run reached it.
    return replace(
        result,
        eigenvalue=eigenvalue,
        status=Status.PROVED,
        bounds=Bounds(lower, upper, EXACT_REASON if is_new_proof else result.bounds.reason),
        found=(first._replace(eigenvalue=eigenvalue, residual=result.residual), *others),
        conventions=conventions_of(problem, graph.order, eigenvalue * problem.divisor(graph.order)),
        notes=tuple(note for note in result.notes if note not in outdated),
        warnings=tuple(note for note in result.warnings if note not in outdated),
    )
