"""Choosing the solver for a hypergraph or for a general tensor."""

from collections.abc import Iterable
from typing import Any

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import ADJACENCY
from cest_cli.model.settings import Settings
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.watch import Watch
from cest_cli.solver.base import BaseSolver
from cest_cli.solver.solver import Solver

Subject = Hypergraph | SymmetricTensor


def solver_for(subject: Subject, settings: Settings, watch: Watch) -> BaseSolver[Any, Any]:
    if isinstance(subject, Hypergraph):
        return Solver(subject, settings, watch)
    from cest_cli.solver.general.solver import TensorSolver

    return TensorSolver(subject, settings, watch)


def about(subject: Subject, problem: Problem) -> Problem:
    return problem if isinstance(subject, Hypergraph) else problem.for_tensor()


def those_of_a_tensor(problems: Iterable[Problem]) -> list[Problem]:
    """Of all the problems of a hypergraph, it has those of the adjacency tensor."""
    return [problem.for_tensor() for problem in problems if problem.tensor == ADJACENCY]
