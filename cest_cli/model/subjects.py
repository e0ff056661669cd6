"""The subject of a problem is a hypergraph or a general tensor. This file says what each allows."""

from collections.abc import Iterable
from dataclasses import replace

from cest_cli.model.hypergraph.model import Hypergraph, in_mean_weights, with_light_loops
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import ADJACENCY, GIVEN, GIVEN_NONNEGATIVE, Given
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option

Subject = Hypergraph | SymmetricTensor

_WHOLE = "On a small input, `cest spectrum` finds all the H-eigenvalues at any order."


def about(subject: Subject, problem: Problem) -> Problem:
    """Return the problem as it is named for this subject. A general tensor stands in place of A."""
    return problem if isinstance(subject, Hypergraph) else problem.for_tensor()


def those_of_a_tensor(problems: Iterable[Problem]) -> list[Problem]:
    """Return the problems that a general tensor has too, which are those of the
    adjacency tensor.
    """
    return [problem.for_tensor() for problem in problems if problem.tensor == ADJACENCY]


def with_signs_of(subject: Subject, problem: Problem) -> Problem:
    """Return the problem with the knowledge of whether a general tensor has a negative entry."""
    if isinstance(subject, Hypergraph):
        return problem
    return replace(problem, tensor=GIVEN_NONNEGATIVE if subject.is_nonnegative else GIVEN)


def exists(subject: Subject, problem: Problem) -> bool:
    return with_signs_of(subject, problem).exists_at(subject.order)


def as_seen_by(problem: Problem, subject: Subject) -> Subject:
    """Return a subject with the same tensor, in which nothing large cancels."""
    if isinstance(subject, Hypergraph) and problem.diagonal + problem.coupling == 0:
        return with_light_loops(subject)
    return subject


def scaled(subject: Subject) -> Subject:
    """Return the subject with weights whose sizes have the mean 1."""
    if isinstance(subject, Hypergraph):
        return in_mean_weights(subject)
    return subject.with_weights(subject.signed_weights / subject.mean_weight)


def check_problem(subject: Subject, problem: Problem) -> None:
    """Refuse a problem that this subject does not have."""
    if isinstance(subject, Hypergraph):
        _check_for_hypergraph(subject, problem)
    else:
        _check_for_tensor(subject, problem)


def even_orders(subject: Subject) -> str:
    """Return a sentence on how mixed sizes can have an even order, or else nothing."""
    if subject.uniform:
        return ""
    k = subject.order
    return (
        f" With {option('--mixed')} the order can be even: {option('--order', k + 1)} keeps every "
        f"edge, and {option('--max-size', k - 1)} or a lower {option('--order')} drops the largest."
    )


def _check_for_hypergraph(graph: Hypergraph, problem: Problem) -> None:
    check_order(graph)
    if isinstance(problem.tensor, Given):
        raise UsageError(
            f"This is a hypergraph. Choose one of its tensors with {option('--type')}."
        )
    if not exists(graph, problem):
        raise UsageError(
            f"At odd order ({graph.order}) the denominator Σ x^k changes sign, so H "
            f"{problem.end} of the {problem.tensor_title} cannot be found by maximising or "
            f"minimising the quotient. Ask for {option('--eig', 'Z')}, H max of the "
            f"adjacency or signless tensor, or H min of the Laplacian.{even_orders(graph)} {_WHOLE}"
        )
    if not graph.uniform and problem.eig.exponent(graph.order) < 2:
        raise UsageError(
            "Below p = 2 the search and the bounds need edges of one size, in which no "
            f"vertex has a higher power. Keep one size with {option('--order')}, without "
            f"{option('--mixed')}."
        )


def _check_for_tensor(tensor: SymmetricTensor, problem: Problem) -> None:
    if not exists(tensor, problem):
        raise UsageError(
            f"At odd order ({tensor.order}) the denominator Σ x^k changes sign, so only the "
            "largest H-eigenvalue of a nonnegative tensor can be found. Ask for "
            f"{option('--eig', 'Z')}. {_WHOLE}"
        )
    if problem.eig.parameters and not tensor.is_nonnegative:
        raise UsageError(
            f"{option('--p')} and {option('--lagrangian')} are for a tensor with no negative "
            f"entry, and this has some. Ask for {option('--eig', 'Z')} or "
            f"{option('--eig', 'H')}."
        )
