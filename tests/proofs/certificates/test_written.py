"""Whatever certificate is written, both checkers accept it."""

import json
from fractions import Fraction
from itertools import combinations, combinations_with_replacement

import pytest
import second_checker
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import (
    Hypergraph,
    SymmetricTensor,
    UsageError,
    check,
    connectivity,
    scan,
    solve,
    write_certificate,
)

AWKWARD = st.sampled_from(
    ["1", "2", "0.1", "0.001", "1e-12", "1e12", "7e-150", "0.5848035476425733",
     "0.65159297272276295", "9007199254740993", "1.00000000000000000001"]
)  # fmt: skip
PROBLEMS = st.sampled_from(
    [
        *(
            {"tensor": t, "eig": e, "end": end}
            for t in "ALQ"
            for e in "HZ"
            for end in ("max", "min")
        ),
        *({"p": p} for p in ("1", "1.5", "2.001", "3.001", "4.1", "13/3", "50")),
        *({"alpha": a, "end": end} for a in ("0.1", "1/3", "0.999") for end in ("max", "min")),
        {"alpha": "1/3", "eig": "Z"},
        {"lagrangian": True},
    ]
)
WISHES = st.fixed_dictionaries(
    {},
    optional={
        "digits": st.sampled_from([5, 20, 600]),
        "exact": st.just(True),
        "at_most": st.sampled_from(["1", "2", "sqrt(2)", "0.1"]),
        "proof_time": st.just(0),
    },
)


@st.composite
def weighted_edges(draw, order=None):
    order = order or draw(st.integers(2, 4))
    sizes = range(draw(st.sampled_from([order, order, order, 1])), order + 1)
    every = [edge for size in sizes for edge in combinations(range(order + 3), size)]
    edges = draw(st.lists(st.sampled_from(every), min_size=1, max_size=4))
    return [[*edge, draw(AWKWARD)] for edge in [*edges, tuple(range(order))]]


def graph_of(edges):
    return Hypergraph.from_edges([e[:-1] for e in edges], [e[-1] for e in edges], mixed=True)


def assert_accepted(subject, path, **options):
    checked = check(subject, path, **options)
    assert checked.verified, checked.failure
    assert second_checker.verdict(json.loads(path.read_text())) == 0
    return checked


def assert_has_certificate(subject, result, path):
    write_certificate(result, path)
    checked = assert_accepted(subject, path)
    lower, upper = sorted([checked.bound, checked.attained])
    assert lower <= result.bounds.upper and result.bounds.lower <= upper


@settings(max_examples=60)
@given(edges=weighted_edges(), problem=PROBLEMS, requested=WISHES)
def test_of_a_hypergraph(brief, tmp_path, edges, problem, requested):
    try:
        result = solve(graph := graph_of(edges), restarts=2, **problem, **requested)
    except UsageError:  # The problem does not exist at this order, or with these sizes.
        return
    assert_has_certificate(graph, result, tmp_path / "c.json")


@settings(max_examples=20)
@given(
    data=st.data(), order=st.integers(2, 4), end=st.sampled_from(["max", "min"]), requested=WISHES
)
def test_of_a_tensor(brief, tmp_path, data, order, end, requested):
    indices = st.sampled_from(list(combinations_with_replacement([1, 2, 3], order)))
    values = st.builds(lambda text, sign: sign * Fraction(text), AWKWARD, st.sampled_from([1, -1]))
    entries = data.draw(st.dictionaries(indices, values, min_size=1, max_size=4))
    tensor = SymmetricTensor.from_entries(entries, symmetrize=data.draw(st.booleans()))
    result = solve(tensor, eig="Z", end=end, restarts=4, **requested)
    assert_has_certificate(tensor, result, tmp_path / "c.json")


@settings(max_examples=15)
@given(edges=weighted_edges(), digits=st.sampled_from([None, 20, 600]))
def test_of_the_connectivity(tmp_path, edges, digits):
    result = connectivity(graph := graph_of(edges), digits=digits)
    assert_has_certificate(graph, result, tmp_path / "c.json")


@settings(max_examples=15)
@given(
    lines=st.lists(weighted_edges(order=3), min_size=1, max_size=3),
    problem=st.sampled_from([{}, {"tensor": "Q"}, {"p": "3.001"}, {"alpha": "1/3"}, {"eig": "Z"}]),
    requested=WISHES,
    group_by=st.sampled_from([None, "edges", ["vertices", "diameter"]]),
)
def test_of_a_scan(brief, tmp_path, lines, problem, requested, group_by):
    texts = [str(edges).replace("'", "") for edges in lines]
    reading = {"weighted": True, "mixed": True}
    path = tmp_path / "c.json"
    found = scan(
        texts, certificate=path, group_by=group_by, jobs=1, **problem, **requested, **reading
    )
    assert found.certificate_file, found.warnings
    assert assert_accepted(texts, path, **reading).winner == found.best[0]["line"]


def test_an_exact_value_with_long_numbers_leaves_the_bounds(cest):
    cest.write("g.txt", "".join(f"{i} {i + 1} {1 / (i + 1.3)!r}\n" for i in range(99)))
    done = cest("solve g.txt --weighted --exact --certificate c.json")
    assert "Exactly" in done.stdout and "not the exact value" in done.stderr
    cest("check g.txt c.json --weighted --require-proof")


def test_a_p_just_above_the_order_with_a_light_component():
    result = solve([(1, 2, 3), (4, 5, 6)], weights=[1, 0.001], p="3.001", digits=20)
    checked = check(result.certificate)
    assert checked.bound == pytest.approx(3 ** (1 - 3 / 3.001), rel=1e-15)
