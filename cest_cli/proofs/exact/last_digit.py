"""How far a value could move, if its weights are rounded and their last digits changed.

A weight is taken as it is typed, so this decides no verdict. It only tells which ones to remark on.
"""

import sys
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.problem import Problem
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.arrays import EPSILON
from cest_cli.runtime.rationals import as_decimal

SAMPLE = 200
"""So many weights show how many digits the others have."""
LEAST_DIGITS = 3
"""A weight with fewer, or a whole one, does not look rounded."""
LEAST_SHARE = 2 * EPSILON
"""Weights that were computed in doubles are off by this share, however many digits they show."""


def last_digit_of(graph: EdgeSet, problem: Problem | None, value: float) -> float:
    """Return how far the last digits could move the value.

    It is 0 unless some weights look rounded. No problem stands for the connectivity.
    """
    if graph.weights is None:
        return 0.0
    listed = graph.listed_values if isinstance(graph, SymmetricTensor) else graph.given_weights
    sizes = np.repeat(np.abs(graph.weights), graph.sizes)
    degree = float(np.bincount(graph.members, sizes).max())
    return last_digit(listed[:SAMPLE].distinct()[1], degree, problem, value)


def last_digit(
    weights: Iterable[Fraction], largest_degree: float, problem: Problem | None, value: float
) -> float:
    """Return how far the last digits could move the value, judged by some of the weights."""
    shares = []
    for weight in weights:
        if weight.denominator > 1 and (decimal := as_decimal(weight)) is not None:
            _, digits, exponent = decimal.as_tuple()
            if len(digits) >= LEAST_DIGITS:
                shares.append(float(Fraction(10) ** int(exponent) / abs(weight)))
    if not shares:
        return 0.0
    may_cancel = problem is None or not (problem.sign > 0 and problem.tensor.is_nonnegative)
    scale = min(largest_degree, sys.float_info.max) if may_cancel else abs(value)
    median = sorted(shares)[len(shares) // 2]
    return max(median, LEAST_SHARE) * scale
