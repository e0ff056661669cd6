"""One edge's share of A x^(k-1), for many edges of one size at once, in NumPy.

An edge of size s in the order-k tensor of Banerjee, Char and Mondal adds to vertex i

    w s (k−1)!/α · [t^(k−1)] exp(x_i t) Π_{j≠i} (exp(x_j t) − 1),

where α counts the index tuples that use all of its vertices and no others (Aksoy, Amburg and
Young). Writing exp(z) − 1 = z φ(z) takes the product of the other entries out in front, and leaves
series that end at t^(k−s). Nothing is divided by an entry, since eigenvectors have zeros, and no
series starts below 1, so small entries underflow no sooner than the result does. At s = k the
series are just 1.

Arrays have the edge's vertices on their first axis.
"""

from functools import cache
from math import comb, factorial

import numpy as np

from cest_cli.runtime.arrays import Floats


@cache
def coefficient(size: int, order: int) -> float:
    """Return s (k−1)!/α, from exact integers."""
    tuples = sum((-1) ** j * comb(size, j) * (size - j) ** order for j in range(size + 1))
    return size * factorial(order - 1) / tuples


def partials(x: Floats, order: int) -> Floats:
    """Return what an edge of weight 1 with entries x adds to each of its vertices."""
    shares = _leave_one_out(x)
    if len(x) < order:
        shares *= repeats(x, order)
    return shares


def repeats(x: Floats, order: int) -> Floats:
    """Return the factor, of degree k − s, by which a short edge's share differs from a plain
    product.
    """
    return coefficient(len(x), order) * _terms(x, _phi(x, order - len(x)))


def second_partials(x: Floats, order: int, slot: int) -> Floats:
    """Return the derivative of `partials` with respect to x[slot]."""
    size = len(x)
    degree = order - len(x)
    leading = x.copy()
    leading[slot] = 1
    shares = _leave_one_out(leading)
    if degree == 0:
        shares[slot] = 0
        return shares
    series = _phi(x, degree)
    own = _terms(x, series[:, :-1])[slot]
    series[slot] = _exp(x[slot], degree)
    terms = _terms(x, series)
    terms[slot] = own
    return coefficient(size, order) * shares * terms


def _leave_one_out(x: Floats) -> Floats:
    """Return the product of all entries but one, from prefix and suffix products."""
    products = np.empty_like(x)
    products[0] = 1
    for j in range(1, len(x)):
        np.multiply(products[j - 1], x[j - 1], out=products[j])
    suffix = x[-1].copy()
    for j in range(len(x) - 2, -1, -1):
        products[j] *= suffix
        suffix *= x[j]
    return products


def _exp(x: Floats, degree: int, skipped: int = 0) -> Floats:
    """Return the series of exp(x t), or of φ(x t) when its first term is skipped and the rest
    shifted.
    """
    terms = np.ones((degree + 1, *x.shape))
    for d in range(1, degree + 1):
        terms[d] = terms[d - 1] * x / (d + skipped)
    return terms


def _phi(x: Floats, degree: int) -> Floats:
    """Return the series of φ(x_j t), indexed by vertex and then by power."""
    return _exp(x, degree, skipped=1).swapaxes(0, 1)


def _terms(x: Floats, series: Floats) -> Floats:
    """Return, for each i, the last coefficient of (1 + x_i t series_i) Π_{j≠i} series_j."""
    one = np.zeros_like(series[0])
    one[0] = 1
    prefixes = [one]
    for factor in series:
        prefixes.append(_multiply(prefixes[-1], factor))
    terms = x * prefixes[-1][-2] if len(one) > 1 else np.zeros_like(x)
    suffix = one
    for i in reversed(range(len(x))):
        terms[i] += (prefixes[i] * suffix[::-1]).sum(axis=0)
        suffix = _multiply(suffix, series[i])
    return terms


def _multiply(a: Floats, b: Floats) -> Floats:
    product = a[0] * b
    for shift in range(1, len(a)):
        product[shift:] += a[shift] * b[:-shift]
    return product
