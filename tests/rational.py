"""The tensors in fractions, entry by entry, with no code of the package."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

from oracle import edge_list


def fractions(values):
    return [Fraction(value) for value in values.tolist()]


def entries(graph, diagonal, coupling):
    """Of diagonal · D + coupling · A, with the doubles of the weights taken as they are."""
    k, tensor = graph.order, Counter()
    weights = [1] * graph.edge_count if graph.weights is None else fractions(graph.weights)
    for edge, weight in zip(edge_list(graph), weights, strict=True):
        tuples = [t for t in product(edge, repeat=k) if len(set(t)) == len(edge)]
        for index in tuples:
            tensor[index] += Fraction(coupling) * weight * len(edge) / len(tuples)
        for vertex in edge:
            tensor[(vertex,) * k] += Fraction(diagonal) * weight
    return tensor


def image(tensor, x):
    """T x^(k-1)."""
    result = [Fraction(0)] * len(x)
    for (first, *others), entry in tensor.items():
        result[first] += entry * prod(x[i] for i in others)
    return result


def form(tensor, x):
    """T x^k."""
    return sum(entry * prod(x[i] for i in index) for index, entry in tensor.items())


def ratios(tensor, y, p):
    """Those of Collatz and Wielandt."""
    return [each / entry ** (p - 1) for each, entry in zip(image(tensor, y), y, strict=True)]
