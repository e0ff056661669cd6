"""References that share no code with the package: the tensor entry by entry, and SciPy's BFGS."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import minimize

from cest_cli import Hypergraph

COEFFICIENTS = {"adjacency": (0, 1), "laplacian": (1, -1), "signless": (1, 1)}


def edge_list(graph):
    return [
        graph.members[a:b].tolist() for a, b in zip(graph.offsets, graph.offsets[1:], strict=False)
    ]


def dense(graph, tensor):
    """An edge of size s puts w s/α on each of the α index tuples that use exactly its vertices."""
    k, (diagonal, coupling) = (
        graph.order,
        COEFFICIENTS.get(tensor) or (tensor.diagonal, 1 - tensor.diagonal),
    )
    array = np.zeros((graph.vertex_count,) * k)
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    for edge, weight in zip(edge_list(graph), weights, strict=True):
        tuples = [t for t in product(edge, repeat=k) if len(set(t)) == len(edge)]
        for index in tuples:
            array[index] += coupling * weight * len(edge) / len(tuples)
        for vertex in edge:
            array[(vertex,) * k] += diagonal * weight
    return array


def contract(array, x):
    while array.ndim > 1:
        array = array @ x
    return array


def quotient(array, eig, x):
    k = array.ndim
    return x @ contract(array, x) / ((x**k).sum() if eig == "H" else (x @ x) ** (k / 2))


def search(array, problem, starts=6):
    """The best quotient that BFGS reaches. At odd order an H quotient is taken over x ≥ 0."""
    k, sign = array.ndim, 1 if problem.end == "max" else -1
    positive = problem.eig == "H" and k % 2

    def objective(z):
        x = z * z if positive else z
        b = x ** (k - 1) if problem.eig == "H" else (x @ x) ** (k / 2 - 1) * x
        image = contract(array, x)
        value = x @ image / (x @ b)
        gradient = k * (image - value * b) / (x @ b)
        return -sign * value, -sign * gradient * (2 * z if positive else 1)

    stream = np.random.default_rng(1)
    with np.errstate(all="ignore"):
        runs = [
            minimize(objective, stream.standard_normal(len(array)), jac=True) for _ in range(starts)
        ]
    return -sign * np.nanmin([run.fun for run in runs])


def finite_differences(function, x, step=1e-6):
    return np.array(
        [(function(x + step * e) - function(x - step * e)) / (2 * step) for e in np.eye(len(x))]
    )


WIDE_WEIGHT = st.builds(
    lambda m, e: m * 10.0**e, st.floats(1, 9), st.sampled_from([0, 0, 0, 6, 12, 16])
)
"""Weights that differ by up to 1e17."""


@st.composite
def hypergraphs(draw, orders=(2, 3, 4), mixed=False, vertices=7, weight=None):
    """Small and weighted. Some have a second, separate part."""
    k = draw(st.sampled_from(orders))

    def edges(first, count, most):
        edge = st.frozensets(
            st.integers(first, first + count - 1), min_size=1 if mixed else k, max_size=k
        )
        return draw(st.lists(edge, min_size=1, max_size=most, unique=True))

    chosen = edges(0, vertices, 9)
    if k <= 4 and draw(st.booleans()):
        chosen += edges(100, k + 1, 5)
    weights = draw(
        st.lists(
            st.floats(0.1, 10) if weight is None else weight,
            min_size=len(chosen),
            max_size=len(chosen),
        )
    )
    return Hypergraph.from_edges(chosen, weights=weights, order=k, mixed=mixed)


def exact_quotient(graph, problem, x):
    """In fractions. The tuples of an edge sum to Σ_S ±(Σ_{v∈S} x_v)^k over its subsets S.

    For Z at odd order it is the quotient times its own size, which is rational too.
    """
    k, x = graph.order, [Fraction(entry) for entry in x]
    diagonal, coupling = map(Fraction, coefficients(problem))
    form = Fraction(0)
    for edge, weight in zip(edge_list(graph), exact_weights(graph), strict=True):
        subsets = [s for size in range(len(edge) + 1) for s in combinations(edge, size)]
        tuples, total = (
            sum((-1) ** (len(edge) - len(s)) * sum(y[v] for v in s) ** k for s in subsets)
            for y in ([1] * len(x), x)
        )
        own = diagonal * sum(x[v] ** k for v in edge) + coupling * len(edge) * total / tuples
        form += weight * own
    if problem.eig == "H":
        return form / sum(abs(entry) ** k for entry in x)
    squares = sum(entry * entry for entry in x)
    return form * abs(form) / squares**k if k % 2 else form / squares ** (k // 2)


def as_typed(weight):
    return Fraction(repr(float(weight)))


def exact_weights(graph):
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    given = weights if graph._given is None else graph._given
    return [as_typed(w) if isinstance(w, float) else Fraction(w) for w in given]


def coefficients(problem):
    alpha = problem.to_dict().get("alpha")
    return COEFFICIENTS[problem.tensor] if alpha is None else (as_typed(alpha), 1 - as_typed(alpha))


def assert_bounds_hold(graph, result, rivals):
    """Exactly: the result's vector attains the near bound, and no rival passes the far one."""
    problem, squared = result.problem, result.problem.eig != "H" and graph.order % 2
    lower, upper = (Fraction(b) * (abs(Fraction(b)) if squared else 1) for b in result.bounds[:2])
    near, far = (lower, upper) if problem.end == "max" else (-upper, -lower)
    sign = int(problem.sign)
    is_ones = np.ptp(np.abs(result.vector[result.vector != 0])) == 0  # A theorem's exact vector.
    own = np.sign(result.vector) if is_ones else result.vector
    if result._sharp is None:  # Narrowed bounds are closer than any vector of doubles comes.
        assert sign * exact_quotient(graph, problem, own) >= near, problem
    for x in result.vector, *rivals:
        x = np.abs(x) if problem.eig == "H" and graph.order % 2 else x
        assert sign * exact_quotient(graph, problem, x) <= far, problem
