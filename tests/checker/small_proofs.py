"""Small certificates that owe nothing to the solver, and the checker's reasons against them."""

from fractions import Fraction

import pytest

from cest_cli.checker import whole
from cest_cli.checker.failures import Malformed, Refuted
from cest_cli.checker.hypergraphs import Graph

# Vertices are numbered from 0, so that a label is also a position. Every weight is 1.
EDGE_2 = [(0, 1)]
EDGE_3 = [(0, 1, 2)]
EDGE_4 = [(0, 1, 2, 3)]
TRIANGLE = [(0, 1), (0, 2), (1, 2)]
TWO_EDGES = [(0, 1), (2, 3)]

A_H_MAX = {"type": "adjacency", "eig": "H", "end": "max"}
A_H_MIN = {"type": "adjacency", "eig": "H", "end": "min"}
A_Z_MAX = {"type": "adjacency", "eig": "Z", "end": "max"}
A_Z_MIN = {"type": "adjacency", "eig": "Z", "end": "min"}
Q_H_MAX = {"type": "signless", "eig": "H", "end": "max"}
Q_H_MIN = {"type": "signless", "eig": "H", "end": "min"}
# At α = 1 the tensor is D, the diagonal of degrees.
D_H_MAX = {"type": "alpha", "alpha": 1, "eig": "H", "end": "max"}
D_Z_MIN = {"type": "alpha", "alpha": 1, "eig": "Z", "end": "min"}


def p_radius(p):
    return {"type": "adjacency", "eig": "p", "end": "max", "p": p}


def part(kind, size, **fields):
    """A part on the first `size` vertices."""
    return {"kind": kind, "vertices": list(range(size)), **fields}


def squares_part(kind, size, blocks=(), shift=0):
    return part(kind, size, level=0, shift=shift, blocks=list(blocks))


def certificate(problem, bound, *parts):
    witness = {"vertices": [0], "entries": [1]}
    return {
        "schema": 1,
        "problem": problem,
        "bound": bound,
        "witness": witness,
        "parts": list(parts),
    }


def root(polynomial, lower, upper):
    return {"polynomial": polynomial, "interval": [lower, upper]}


def hypergraph(edges, **fields):
    order = max(map(len, edges), default=2)
    return {"order": order, "edges": [list(edge) for edge in edges], **fields}


def about(edges, proof, **fields):
    """The certificate with a hypergraph of its own."""
    return proof | {"hypergraph": hypergraph(edges, **fields)}


def about_tensor(values, proof, /, **fields):
    """The certificate with a tensor of its own, from the value at each tuple of indices."""
    tensor = {
        "order": max(map(len, values), default=2),
        "indices": sorted({index for entry in values for index in entry}),
        "entries": [list(entry) for entry in values],
        "values": list(values.values()),
    }
    return proof | {"problem": proof["problem"] | {"type": "given"}, "tensor": tensor | fields}


def line(edges, bound, *parts, **fields):
    """Of a scan. Its witness is all 1, and its one part is `means` unless others are given."""
    size = len({vertex for edge in edges for vertex in edge})
    return {
        "hypergraph": hypergraph(edges, **fields),
        "bound": bound,
        "witness": {"vertices": list(range(size)), "entries": [1] * size},
        "parts": list(parts) or [part("means", size)],
    }


def contest(winner, **fields):
    return {"winner": winner, "unique": False, "margin": "0", **fields}


def scan(problem, *lines, **fields):
    """The lines are numbered from 1, and the first is the winner."""
    numbered = [own | {"line": number} for number, own in enumerate(lines, 1)]
    top = {"schema": 1, "kind": "scan", "problem": problem, "lines": numbered}
    return top | contest(1, lowest=False, gates=[]) | fields


def same(colours, winners_colours):
    """Each list colours the first vertices of its line."""
    sides = {"line": colours, "winner": winners_colours}
    return {n: {"vertices": list(range(len(own))), "colours": own} for n, own in sides.items()}


def refutation(proof, given=None):
    with pytest.raises(Refuted) as error:
        whole.check(proof, given)
    return str(error.value)


def malformation(proof):
    with pytest.raises(Malformed) as error:
        whole.check(proof)
    return str(error.value)


def check(edges, proof, isolated=0):
    """Check it on these edges, and on so many further vertices that lie in no edge."""
    size = 1 + max(max(edge) for edge in edges) + isolated
    order = max(len(edge) for edge in edges)
    weighted = [(edge, Fraction(1)) for edge in edges]
    return whole.check(proof, Graph(list(range(size)), weighted, order)).shown


def holds(edges, proof):
    shown = check(edges, proof)
    bound = shown.upper if proof["problem"]["end"] == "max" else shown.lower
    return bound == Fraction(proof["bound"])


def why_refuted(edges, proof, isolated=0):
    with pytest.raises(Refuted) as error:
        check(edges, proof, isolated)
    return str(error.value)


def why_malformed(edges, proof):
    with pytest.raises(Malformed) as error:
        check(edges, proof)
    return str(error.value)


def too_much(task):
    return f"{task} would take far more work than an honest certificate needs"
