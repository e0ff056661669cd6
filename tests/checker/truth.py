"""Whether what the checker finds is true, by the second checker and by a numerical search."""

import json
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np
import oracle
import second_checker

from cest_cli import Hypergraph

SLACK = 1e-7
"""The search comes this close on a few vertices."""


def assert_true(certificate, finding):
    assert second_checker.verdict(certificate) == 0, certificate
    if finding.verdict is None:
        problem = None if certificate.get("kind") == "connectivity" else certificate["problem"]
        assert_shown(finding.shown, value_of(certificate, problem))
        return
    lines = {own["line"]: own for own in certificate["lines"]}
    values = {line: value_of(own, certificate["problem"]) for line, own in lines.items()}
    for line, value in values.items():
        assert_shown(finding.verdict.lines.shown[line], value)
    sign = -1 if certificate["lowest"] else 1
    assert_wins(finding.verdict, {line: sign * value for line, value in values.items()})
    for group in finding.verdict.groups.values():
        assert_wins(group, {line: sign * values[line] for line in group.lines.shown})
    for gate in finding.verdict.gates:
        side = 1 if gate.side == "at most" else -1
        beyond = {line: side * (value - float_of(gate.limit)) for line, value in values.items()}
        assert gate.outcome != "passed" or max(beyond.values()) <= SLACK
        assert gate.outcome != "broken" or beyond[gate.line] > 0


def assert_shown(shown, value):
    assert shown.lower - SLACK <= value <= shown.upper + SLACK
    if shown.root is not None:
        assert abs(float_of(shown.root) - value) <= SLACK
    elif shown.meets:
        assert shown.upper - shown.lower <= SLACK


def assert_wins(contest, objectives):
    best = objectives.pop(contest.lines.winner)
    excess = max(objectives.values(), default=-np.inf) - best
    assert excess <= contest.margin + SLACK
    assert not contest.unique or excess < -SLACK
    assert not contest.is_settled or excess <= SLACK


def float_of(root):
    """The one root in the interval."""
    roots = np.roots([float(c) for c in root.polynomial])
    real = roots[abs(roots.imag) < SLACK].real
    (value,) = (x for x in real if root.lower - SLACK <= x <= root.upper + SLACK)
    return value


def value_of(record, problem):
    """An H or Z extreme of the record's hypergraph, or with no problem its connectivity."""
    return _value_of(json.dumps([record["hypergraph"], problem]))


@cache
def _value_of(text):
    record, problem = json.loads(text)
    if not record["edges"]:
        return 0.0
    edges = [[str(label) for label in edge] for edge in record["edges"]]
    weights = [float(Fraction(w)) for w in record.get("weights", [1] * len(edges))]
    graph = Hypergraph.from_edges(edges, weights=weights, order=record["order"], mixed=True)
    if problem is not None:
        return oracle.search(oracle.dense(graph, problem["type"]), SimpleNamespace(**problem))
    array, least = oracle.dense(graph, "laplacian"), SimpleNamespace(eig="H", end="min")
    others = (np.delete(np.arange(len(array)), held) for held in range(len(array)))
    return min(oracle.search(array[np.ix_(*[rest] * graph.order)], least) for rest in others)
