"""Where the runs on one component of a general tensor start."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from cest_cli.model.hypergraph.parity import System
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.arrays import Floats, unit

_MOST_HEAVY_TERMS = 16
_NOISE = 0.02
"""The noise is this share of a start's length.

It takes the start off any saddle that its symmetry would hold it on.
"""
_MOST_SIGNED_INDICES = 20_000
_TERMS_PER_INDEX = 4
"""So many of the heaviest terms choose the signs. The system grows dense with more."""
_KICKS = 0.5, 0.8, 1.1, 1.5
"""Noise of these lengths is added to a good vector of length 1, to leave its basin."""
_SHARES_FLIPPED = 0.03, 0.1, 0.25


def informed(
    tensor: SymmetricTensor, sign: float, positive: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    """Yield the comparison tensor's Perron vector with the best signs, and then the
    heaviest terms.
    """
    objectives = sign * tensor.signed_weights
    heaviest = np.argsort(-np.abs(objectives), kind="stable")
    if tensor.vertex_count <= _MOST_SIGNED_INDICES:
        chosen = heaviest[: _TERMS_PER_INDEX * tensor.vertex_count]
        yield positive * _signs(tensor.edges[chosen].tolist(), objectives[chosen], len(positive))
    for term in heaviest[:_MOST_HEAVY_TERMS].tolist():
        edge = tensor.edges[term]
        x = np.sqrt(np.bincount(edge, minlength=len(positive)))
        x *= _signs([edge.tolist()], objectives[[term]], len(positive))
        yield _kicked(x, _NOISE, rng)


def _signs(terms: list[list[int]], objectives: Floats, size: int) -> Floats:
    """Return signs under which as many of the first terms as possible are positive."""
    system = System()  # In its rows, the index i is the bit i + 1.
    for term, objective in zip(terms, objectives.tolist(), strict=True):
        odd = sum(2 << index for index, power in Counter(term).items() if power % 2)
        system.add(odd | (objective < 0))
    bits = (system.solution() >> 1).to_bytes(size // 8 + 1, "little")
    return 1 - 2.0 * np.unpackbits(np.frombuffer(bits, np.uint8), count=size, bitorder="little")


def near(x: Floats, rng: np.random.Generator) -> Floats:
    """Return a start in some neighbouring basin: with noise, or with some signs flipped."""
    if rng.random() < 2 / 3:
        return _kicked(x, rng.choice(_KICKS), rng)
    flipped = rng.random(len(x)) < max(rng.choice(_SHARES_FLIPPED), 1 / len(x))
    return _kicked(np.where(flipped, -x, x), 10 * _NOISE, rng)


def _kicked(x: Floats, length: float, rng: np.random.Generator) -> Floats:
    return unit(x) + length * unit(rng.standard_normal(len(x)))
