"""One eigenproblem on one hypergraph or general tensor: what every method is given."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.backend import Adjacency, Backend, Operator
from cest_cli.model.tensors.quotient import Quotient
from cest_cli.runtime.arrays import Floats, inner
from cest_cli.runtime.jit.lanes import power


class Tensor:
    def __init__(self, graph: EdgeSet, problem: Problem, backend: Backend) -> None:
        self.graph = graph
        self.problem = problem
        self.backend = backend
        self.order = graph.order

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.graph, self.backend)

    def quotient(self, adjacency: Operator) -> Quotient:
        """Return the objective whose minimum is the wanted extreme."""
        problem = self.problem
        flip = -self.problem.sign
        diagonal = flip * problem.diagonal * self.graph.degrees
        kernel = problem.eig.kernel(self.order)
        return Quotient(adjacency, diagonal, flip * problem.coupling, self.order, kernel)

    def apply(self, x: Floats) -> Floats:
        """Return T x^(k-1)."""
        product = self.adjacency(x)
        product *= self.problem.coupling
        if self.problem.diagonal:
            product += self.problem.diagonal * self.graph.degrees * power(x, self.order - 1)
        return product

    def measure(self, x: Floats) -> tuple[float, float]:
        """Return the eigenvalue that x stands for, and its residual."""
        x = x / np.abs(x).max()  # So that high powers of a spread-out vector do not underflow.
        return self.problem.eig.judge(x, self.apply(x), self.order)

    def magnitude(self, x: Floats) -> float:
        """Return the quotient with every term made positive, to which rounding errors
        are relative.
        """
        x = np.abs(x) / np.abs(x).max()
        problem = self.problem
        adjacency = self.adjacency
        if problem.tensor.is_signed and (weights := self.graph.weights) is not None:
            adjacency = Adjacency(replace(self.graph, weights=np.abs(weights)), self.backend)
        form = abs(problem.coupling) * inner(adjacency(x), x)
        form += problem.diagonal * inner(self.graph.degrees, power(x, self.order))
        return form / inner(problem.eig.image(x, self.order), x)
