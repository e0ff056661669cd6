"""The problem that a certificate is about."""

import sys
from fractions import Fraction
from typing import Any, NamedTuple

from . import fields
from .budget import Budget
from .claim import Claim
from .failures import Malformed
from .hypergraphs import Graph
from .tensors import SymmetricForm, TensorClaim

_TENSORS = {"adjacency": (0, 1), "laplacian": (1, -1), "signless": (1, 1), "given": (0, 1)}


class Problem(NamedTuple):
    tensor: str
    eig: str
    sign: int
    alpha: Fraction | None = None
    p: Fraction | None = None
    is_lagrangian: bool = False

    def claim(self, graph: Graph, bound: Fraction, budget: Budget) -> Claim:
        """Return the claim that no eigenvalue passes the bound."""
        if self.alpha is None:
            diagonal, coupling = map(Fraction, _TENSORS[self.tensor])
        else:
            diagonal = self.alpha
            coupling = 1 - self.alpha
        if (self.tensor == "given") != isinstance(graph, SymmetricForm):
            raise Malformed(
                "the type 'given' is for a 'tensor', and every other for a 'hypergraph'"
            )
        kind = TensorClaim if isinstance(graph, SymmetricForm) else Claim
        return kind(
            labels=graph.labels,
            edges=graph.edges,
            order=graph.order,
            diagonal=diagonal,
            coupling=coupling,
            p=self.p or Fraction(graph.order if self.eig == "H" else 2),
            sign=self.sign,
            mu=self.sign * bound,
            budget=budget,
        )


def read_problem(certificate: Any) -> Problem:
    record = fields.field(certificate, "problem", dict)
    tensor = fields.word(record, "type", *_TENSORS, "alpha")
    eig = fields.word(record, "eig", "H", "Z", "p")
    end = fields.word(record, "end", "max", "min")
    if eig == "p" and (tensor not in ("adjacency", "given") or end != "max"):
        raise Malformed("a p-norm is for the largest value of the adjacency tensor")
    alpha = _parameter(record, "alpha", 0, 1) if tensor == "alpha" else None
    p = _parameter(record, "p", 1, sys.float_info.max) if eig == "p" else None
    is_lagrangian = "lagrangian" in record and fields.field(record, "lagrangian", bool)
    if is_lagrangian and (p != 1 or tensor == "given"):
        raise Malformed("the Lagrangian is for a hypergraph at p = 1")
    return Problem(tensor, eig, 1 if end == "max" else -1, alpha, p, is_lagrangian)


def _parameter(record: dict[str, Any], name: str, least: float, most: float) -> Fraction:
    """Return a parameter's fraction if it has one, and otherwise the exact value of its double."""
    double = fields.number(record, name, least, most)
    if f"{name}_fraction" not in record:
        return double
    exact = fields.fraction(record, f"{name}_fraction")
    if not least <= exact <= most or float(exact) != double:
        raise Malformed(f"'{name}' must be the double nearest to '{name}_fraction'")
    return exact
