"""The product's checker against a second one, written from docs/certificates.md alone."""

import json
import random
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from second_checker import GROUP_KEYS, KINDS, TENSOR_KINDS, verdict

import cest_cli

MUTATIONS = 60


def edges(text):
    return [[int(v) for v in edge] for edge in text.split()]


def solve(text, *problem, **options):
    return lambda: cest_cli.solve(edges(text), *problem, **options).certificate


def given(polynomial, eig, end="max", **options):
    def make():
        tensor = cest_cli.SymmetricTensor.from_polynomial(polynomial)
        return cest_cli.solve(tensor, eig=eig, end=end, **options).certificate

    return make


def scan(texts, *problem, **options):
    def make():
        with TemporaryDirectory() as folder:
            path = Path(folder, "scan.json")
            cest_cli.scan([edges(text) for text in texts], *problem, certificate=path, **options)
            return json.loads(path.read_text())

    return make


K4_MINUS, PAW, RING, PAIR = "123 124 134", "12 13 23 34", "1234 3456 1256", "1234 1235"
PATH, CYCLE = "123 345 567 789", "123 234 345 451 512"
SUNFLOWER = [[0, i, i + 1, i + 2] for i in range(1, 16, 3)]
RADII = {
    "k4-minus": edges(K4_MINUS),
    "four-edges": edges("123 145 245 345"),
    "loose-path": edges(PATH),
    "sunflower": SUNFLOWER,
}
LAGRANGIANS = {
    "k4-minus": K4_MINUS,
    "k5": " ".join(map("".join, combinations("12345", 3))),
    "fano": "123 145 167 246 257 347 356",
    "tight-cycle": CYCLE,
}
EXACT = {
    f"{tensor}-{name}": lambda g=graph, t=tensor: cest_cli.solve(g, t, exact=True).certificate
    for name, graph in RADII.items()
    for tensor in ("adjacency", "signless")
} | {f"lagrangian-{n}": solve(g, lagrangian=True, exact=True) for n, g in LAGRANGIANS.items()}
CLASS = ["123 145", "123 124", "123 456", "123 345 567", ""]
GROUPS = {f"groups-{key}": scan(CLASS, group_by=key) for key in GROUP_KEYS} | {
    "groups-lowest": scan(CLASS, group_by="edges", lowest=True),
    "groups-same": scan([PATH, "123 145 267 489", K4_MINUS], group_by="vertices"),
    "groups-holder": scan(["123 145", "123 345", "123"], eig="p", p=4, group_by="edges"),
    "groups-mixed": scan(["123 34 4", "123 3", "123 4"], mixed=True, group_by="pendants"),
    "groups-two": scan(CLASS, group_by=["edges", "diameter"]),
    "groups-null-first": scan(CLASS, group_by=["diameter", "vertices"], lowest=True),
    "groups-two-same": scan([PATH, "123 145 267 489", K4_MINUS], group_by=["vertices", "edges"]),
    "groups-all": scan(CLASS, group_by=list(GROUP_KEYS)),
}
QUARTIC = "x^4 + y^4 + z^4 - 3/2*x^2*y^2 + x*y*z^2 - x^3*z"
CUBIC, POSITIVE = "2*x^3 - x*y*z + y^2*z", "x^3 + 2*x*y*z + y^2*z"
APART = "x^2*y + 2*z^2*w + 0*u^3"
TENSORS = {
    "given-h-max": given(QUARTIC, "H"),
    "given-h-min": given(QUARTIC, "H", "min"),
    "given-z-min": given(QUARTIC, "Z", "min"),
    "given-frobenius": given(QUARTIC, "Z", proof_time=0),
    "given-negative": given("-x^4 - x^3*y - 2*y^4", "Z", "min"),
    "given-matrix": given("x^2 - 3*x*y", "Z", "min"),
    "given-semidefinite": given("x^2*y^2", "H", "min"),
    "given-exact": given("x^4 - 2*x^2*y^2 + y^4", "Z", exact=True),
    "given-spreading": given("x^4 + 2*y^4", "Z", "min"),
    "given-unused-index": given("x^4 - x*y^3 + 2*z^4 + 0*w^4", "H", "min"),
    "given-odd-h": given(POSITIVE, "H"),
    "given-odd-min": given(CUBIC, "Z", "min"),
    "given-odd-exact": given("-x^3 - x*y^2", "Z", "min", exact=True),
    "given-odd-comparison": given(CUBIC, "Z", "min", proof_time=0),
    "given-odd-diagonal": given("x^3 - 2*y^3", "Z", exact=True),
    "given-odd-apart": given(APART, "Z", "min"),
    "given-simplex": given("x^2*y", "p", p=1),
    "given-simplex-exact": given("x*y*z", "p", p=1, exact=True),
    "given-holder": given(POSITIVE, "p", p=4.5),
    "given-holder-apart": given(APART, "p", p=4),
}
CASES = EXACT | {
    "squares": solve(PAIR, "adjacency", "Z", "max"),
    "squares-graph": solve(PAW, "signless", "H", "min"),
    "weighted-squares": solve("1234 1567", "adjacency", "Z", "max", exact=True),
    "weighted-squares-min": solve(RING, "adjacency", "Z", "min", exact=True),
    "lifted": solve(K4_MINUS, "signless", "Z", "min"),
    "weighted-lifted": solve("123", "laplacian", "Z", "max", exact=True),
    "simplex": solve(K4_MINUS, lagrangian=True),
    "means-weights": solve(K4_MINUS, "alpha", alpha="1/3", weights=[1, 2, 0.5]),
    "means-signs": solve(PAIR, "adjacency", "H", "min"),
    "means-zero": solve(K4_MINUS, "laplacian", "H", "min"),
    "mixed": solve("123 34 4", "signless", mixed=True),
    "mixed-odd": solve("123 34 4", "laplacian", "Z", "max", mixed=True, proof_time=0),
    "mixed-squares": solve("1234 12 234 3", "adjacency", "H", "min", mixed=True),
    "holder": solve("123 124 567", "adjacency", "p", p=4.5),
    "degree": solve(RING, "laplacian", "Z", "max", proof_time=0),
    "edge-means": solve("123 456", "adjacency", "Z", "min", proof_time=0),
    "diagonal": solve(PAIR, "alpha", "Z", "min", alpha=1),
    "spreading": solve("1234 5678", "alpha", "Z", "min", alpha=1),
    "characteristic": solve(PAW + " 56", "adjacency", "H", "min", exact=True),
    "perron-odd": solve(PAIR, "laplacian", exact=True),
    "blow-up": solve(RING, "laplacian", proof_time=0),
    "blow-up-exact": solve(RING, "adjacency", "H", "min", exact=True),
    "flattening": solve(K4_MINUS, "laplacian", "Z", "max", proof_time=0),
    "flattening-min": solve(RING, "adjacency", "Z", "min", proof_time=0),
    "interpolation": solve(K4_MINUS, "adjacency", "p", p=2.5),
    "interpolation-low": solve(K4_MINUS, "adjacency", "p", p=1.5),
    "connectivity": lambda: cest_cli.connectivity(edges(K4_MINUS)).certificate,
    "connectivity-zero": lambda: cest_cli.connectivity(edges("123 456")).certificate,
    "scan-passed": scan([K4_MINUS, "123 124 234", "123 145"], at_most="12^(1/3)"),
    "scan-broken": scan([K4_MINUS, "123 145"], at_least=2, lowest=True),
    "scan-same": scan([PATH, "123 145 267 489", "123"]),
    "scan-component": scan(["123 145", "123 345 678"]),
    "scan-odd": scan([PAIR, "1234 2345"], "laplacian"),
    "scan-holder": scan(["123 145", "123 345"], "adjacency", "p", p=4),
    "scan-lagrangian": scan([K4_MINUS, "123"], lagrangian=True, at_most="1/20"),
}
CASES |= GROUPS | TENSORS
WORDS = {
    "kind": [*(KINDS | TENSOR_KINDS), "extreme", "connectivity", "scan", "unknown"],
    "type": ["adjacency", "laplacian", "signless", "alpha", "given"],
    "group_by": [*GROUP_KEYS, "unknown"],
    "eig": ["H", "Z", "p"],
    "end": ["max", "min"],
    "side": ["at most", "at least"],
    "outcome": ["passed", "broken", "open"],
}


@cache
def text_of(name):
    return json.dumps(CASES[name]())


def first_verdict(certificate):
    try:
        return 0 if cest_cli.check(certificate).verified else 1
    except cest_cli.InputError:
        return 2


def places(node, path=()):
    """Every (path, container) below a JSON value."""
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield (*path, key), node
            yield from places(node[key], (*path, key))


def changed(key, value, rng):
    if isinstance(value, str) and value in GROUP_KEYS:
        key = "group_by"
    if key in WORDS:
        return rng.choice([word for word in WORDS[key] if word != value])
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.choice([value + 1, value - 1, -value, 0])
    if isinstance(value, float):
        return rng.choice([value + 0.5, value - 0.25, 1.0])
    try:
        number = Fraction(value)
    except (TypeError, ValueError):
        return type(value)()
    step = rng.choice([-1, 1]) * Fraction(1, 10 ** rng.choice([0, 2, 9, 14, 30]))
    return str(rng.choice([number + step, number + step, number + step, -number, 0]))


def mutate(certificate, rng):
    """Change one place and describe the change. Long lists are picked no more often than fields."""
    fields = {}
    for path, node in places(certificate):
        shape = tuple(key if isinstance(key, str) else 0 for key in path)
        fields.setdefault(shape, []).append((path, node))
    path, node = rng.choice(rng.choice(list(fields.values())))
    key, roll = path[-1], rng.random()
    if roll < 0.15:
        del node[key]
        return path, "dropped"
    if roll < 0.3 and isinstance(node, list):
        node.insert(key, json.loads(json.dumps(node[key])))
        return path, "doubled"
    if roll > 0.96:
        node[key] = rng.choice([None, True, 1.0, "1e3", [], {}])
    elif isinstance(node[key], list) and roll < 0.7:
        node[key].reverse()
        return path, "reversed"
    else:
        node[key] = changed(key, node[key], rng)
    return path, node[key]


@pytest.mark.parametrize("name", CASES)
def test_both_accept_a_true_certificate(name):
    certificate = json.loads(text_of(name))
    assert (first_verdict(certificate), verdict(certificate)) == (0, 0)
    assert name not in EXACT or "exact" in certificate


def test_the_cases_have_every_kind():
    found = [(p[-1], n[p[-1]]) for name in CASES for p, n in places(json.loads(text_of(name)))]
    assert {value for key, value in found if key == "kind"} >= {*KINDS, "connectivity", "scan"}
    assert {key for key, _ in found} >= {"same", "odd", "alpha_fraction", "limit", "same_in_group"}


def test_the_tensors_have_every_kind():
    parts = [part for name in TENSORS for part in json.loads(text_of(name))["parts"]]
    assert {part["kind"] for part in parts} == set(TENSOR_KINDS)


@pytest.mark.parametrize("name", CASES)
def test_both_agree_on_mutations(name):
    rng, disagreements, rejected = random.Random(name), [], 0
    for _ in range(MUTATIONS):
        certificate = json.loads(text_of(name))
        change = mutate(certificate, rng)
        first, second = first_verdict(certificate), verdict(certificate)
        rejected += second != 0
        if (first == 0) != (second == 0):
            disagreements.append((change, first, second))
    assert not disagreements
    assert rejected


@pytest.mark.parametrize("name", GROUPS)
def test_both_agree_on_each_winner_of_a_group(name):
    certificate = json.loads(text_of(name))
    for group in certificate["groups"]:
        stated = dict(group)
        for line in certificate["lines"]:
            group.update(winner=line["line"], unique=False)
            assert (first_verdict(certificate) == 0) == (verdict(certificate) == 0), group
        group.update(stated)


@pytest.mark.parametrize("name", TENSORS)
def test_both_agree_when_an_entry_changes_sign(name):
    certificate = json.loads(text_of(name))
    certificate.pop("exact", None)
    values = certificate["tensor"]["values"]
    for place, value in enumerate(values):
        values[place] = str(-Fraction(value))
        assert (first_verdict(certificate) == 0) == (verdict(certificate) == 0), values
        values[place] = value


@pytest.mark.parametrize(("problem", "expected"), [({"eig": "H"}, 1), ({"eig": "p", "p": 3}, 0)])
def test_only_an_h_problem_must_be_nonnegative_at_odd_order(problem, expected):
    certificate = json.loads(text_of("given-odd-diagonal"))
    certificate["problem"] |= problem
    assert (first_verdict(certificate), verdict(certificate)) == (expected, expected)


@pytest.mark.parametrize(
    ("name", "field", "value", "expected"),
    [
        ("scan-holder", "p_fraction", 4 + Fraction(1, 10**30), 0),
        ("given-holder-apart", "p_fraction", 4 + Fraction(1, 10**30), 0),
        ("diagonal", "alpha_fraction", 1 - Fraction(1, 10**30), 1),
    ],
)
def test_a_fraction_that_rounds_to_a_special_double(name, field, value, expected):
    certificate = json.loads(text_of(name))
    certificate["problem"][field] = str(value)
    assert verdict(certificate) == expected
    assert first_verdict(certificate) == expected
