"""False certificates of exact values, connectivities and scans, and the checker by itself.

Each is a true certificate with something changed.
"""

import copy
import gzip
import json
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from checker.small_proofs import malformation, refutation, root
from checker.truth import assert_true
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import checker, connectivity, scan, solve
from cest_cli.checker import whole
from cest_cli.checker.failures import Malformed, Refuted

BOW_TIE = [(0, 1, 2), (2, 3, 4)]
PATH = [(0, 1), (1, 2), (2, 3)]
# In graph6, with the spectral radii 1.618, 1.732, 2, 3 and 1.618.
PATH_LINE, STAR, CYCLE, CLIQUE, RELABELLED_PATH = "Ch", "Cs", "Cl", "C~", "CU"


def changed(certificate, *path, **fields):
    """A copy, with these fields set in the record at the end of the path."""
    result = copy.deepcopy(certificate)
    reduce(getitem, path, result).update(fields)
    return result


def scanned(folders, lines, **options):
    path = folders.mktemp("scan") / "proof.json"
    scan(lines, certificate=path, **options)
    return json.loads(path.read_text())


@pytest.fixture(scope="module")
def perron():
    """The value is 2^(1/3)."""
    return solve(BOW_TIE, "A", "H", "max", exact=True).certificate


@pytest.fixture(scope="module")
def matrix():
    """The value is the golden ratio."""
    return solve(PATH, "A", "H", "max", exact=True).certificate


@pytest.fixture(scope="module")
def held():
    """The value is about 0.245."""
    return connectivity(BOW_TIE).certificate


@pytest.fixture(scope="module")
def ranked(tmp_path_factory):
    return scanned(tmp_path_factory, [PATH_LINE, STAR, CYCLE, CLIQUE], at_most=3)


@pytest.fixture(scope="module")
def tied(tmp_path_factory):
    return scanned(tmp_path_factory, [PATH_LINE, RELABELLED_PATH])


@pytest.fixture(scope="module")
def grouped(tmp_path_factory):
    return scanned(tmp_path_factory, [PATH_LINE, STAR, CYCLE], group_by=["edges", "vertices"])


@pytest.fixture(params=["perron", "matrix", "held", "ranked", "tied", "grouped"])
def true(request):
    return request.getfixturevalue(request.param)


def test_the_true_certificates_are_proofs(true):
    assert whole.check(true).is_proof
    assert is_accepted_and_true(true)


def places(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value[:2]):
            yield (*path, key)
            yield from places(item, (*path, key))


JUNK = [None, True, False, 0, 1, -1, 2, 7, 10**30, "0", "-9", "9", "x", [], [[]], [0], {}]
WORDS = ["signless", "laplacian", "Z", "min", "at least", "broken", "open", "means", "matching"]
NUMBER = re.compile(r"-?[0-9]+([/.][0-9]+)?")


def is_accepted_and_true(certificate):
    """False if the checker rejects it. It is an error to accept what is not true."""
    try:
        finding = whole.check(certificate)
    except (Malformed, Refuted):
        return False
    assert_true(certificate, finding)
    return True


def test_no_altered_field_crashes_the_checker_or_proves_a_falsehood(true):
    outcomes = set()
    for *way, last in places(true):
        is_text = isinstance(reduce(getitem, [*way, last], true), str)
        for junk in JUNK + WORDS if is_text else JUNK:
            altered = copy.deepcopy(true)
            reduce(getitem, way, altered)[last] = junk
            if altered != true:
                outcomes.add(is_accepted_and_true(altered))
    assert outcomes == {False, True}


@settings(max_examples=100)
@given(st.data())
def test_no_nearby_numbers_prove_a_falsehood(true, data):
    altered = copy.deepcopy(true)
    numbers = [path for path in places(true) if NUMBER.fullmatch(str(reduce(getitem, path, true)))]
    for *way, last in data.draw(st.lists(st.sampled_from(numbers), min_size=1, max_size=3)):
        holder = reduce(getitem, way, altered)
        step = data.draw(st.sampled_from([1, -1]))
        if isinstance(holder[last], str):
            step = Fraction(step, 10 ** data.draw(st.integers(0, 6)))
            holder[last] = str(Fraction(holder[last]) + step)
        else:
            holder[last] += step
    is_accepted_and_true(altered)


class TestExactValue:
    NOT_EXACT = "the value is not shown to be 'exact'"

    def test_a_nearby_fraction(self, perron):
        near = Fraction(2 ** (1 / 3))
        stated = root([near.denominator, -near.numerator], str(near), str(near))
        assert refutation(perron | {"exact": stated}) == self.NOT_EXACT

    def test_another_root_of_the_same_polynomial(self, matrix):
        assert refutation(changed(matrix, "exact", interval=["-0.62", "-0.61"])) == self.NOT_EXACT

    @pytest.mark.parametrize("interval", [["2", "3"], ["-1", "2"], ["1.62", "1.61"]], ids=str)
    def test_an_interval_without_just_one_root(self, matrix, interval):
        reason = refutation(changed(matrix, "exact", interval=interval))
        assert reason == "the interval is not shown to hold just one root"

    def test_another_component_that_may_be_better(self, matrix):
        """The triangle has the value 2."""
        proof = changed(matrix, "hypergraph", edges=[[4, 5], [4, 6], [5, 6], *map(list, PATH)])
        proof["parts"].append({"kind": "means", "vertices": [4, 5, 6], "bound": "2"})
        assert refutation(proof | {"bound": "2"}) == self.NOT_EXACT


class TestPerron:
    EQUATION = "the eigenvector's equation fails at a vertex"

    def test_a_bound_below_the_root(self, perron):
        proof = changed(perron, "parts", 0, bound="5/4") | {"bound": "5/4"}
        assert refutation(proof) == "the root's interval passes the bound"

    def test_a_heavier_edge(self, perron):
        assert refutation(changed(perron, "hypergraph", weights=["1", "2"])) == self.EQUATION

    def test_the_value_of_a_given_for_q(self, perron):
        assert refutation(changed(perron, "problem", type="signless")) == self.EQUATION

    def test_the_h_value_given_for_another_p(self, perron):
        proof = changed(perron, "problem", eig="p", p=6)
        assert refutation(proof) == "'perron' is for H on uniform edges"

    def test_a_vector_of_zeros(self, perron):
        reason = refutation(changed(perron, "parts", 0, powers=[["0"], ["0"]]))
        assert reason == "a power or a product is not shown to be positive"

    def test_a_wrong_product(self, perron):
        reason = refutation(changed(perron, "parts", 0, "products", 0, value=["1"]))
        assert reason == "a product is not the k-th root of its classes' powers"

    def test_a_missing_product(self, perron):
        assert refutation(changed(perron, "parts", 0, products=[])) == "an edge has no product"

    @pytest.mark.parametrize("odd", [[0, 1], [0]], ids=["evenly", "not at all"])
    def test_a_change_of_signs_that_misses_an_edge(self, odd):
        true = solve([(0, 1, 2, 3), (3, 4, 5, 6)], "A", "H", "min", exact=True).certificate
        reason = refutation(changed(true, "parts", 0, odd=odd))
        assert reason == "'odd' does not meet every edge oddly"


class TestCharacteristic:
    BEYOND = "an eigenvalue may lie beyond the root"

    def test_a_root_that_is_no_eigenvalue(self, matrix):
        reason = refutation(changed(matrix, "parts", 0, **root([1, -1], "1", "1")))
        assert reason == "the polynomial does not divide the characteristic one"

    def test_a_lesser_root_of_the_same_factor(self, matrix):
        proof = changed(matrix, "parts", 0, interval=["-0.62", "-0.61"])
        assert refutation(proof) == self.BEYOND

    def test_the_largest_root_of_another_factor(self, matrix):
        proof = changed(matrix, "parts", 0, **root([1, 1, -1], "0.61", "0.62"))
        assert refutation(proof) == self.BEYOND

    def test_order_3(self, perron):
        proof = changed(perron, "parts", 0, kind="characteristic")
        assert refutation(proof) == "'characteristic' is for matrices"


class TestConnectivity:
    def test_a_bound_just_above_the_value(self, held):
        bound = whole.check(held).shown.upper + Fraction(1, 10**30)
        assert "a ratio lies below the bound" in refutation(held | {"bound": str(bound)})

    def test_a_witness_with_no_zero(self, held):
        """It would attain 0."""
        proof = changed(held, "witness", vertices=[0, 1, 2, 3, 4], entries=[1] * 5)
        assert refutation(proof) == "the witness has no entry 0"

    @pytest.mark.parametrize(
        "vector", [[0, 0, 0, 0, 0], [0, 0, 1, 1, 1], [0, -1, 1, 1, 1], [1, 0, 1, 1, 1]], ids=str
    )
    def test_a_vector_of_the_wrong_signs(self, held, vector):
        reason = refutation(held | {"held": [vector, *held["held"][1:]]})
        assert reason == "the vector for '0' is not 0 there and positive elsewhere"

    def test_a_vertex_left_out(self, held):
        reason = refutation(held | {"vertices": held["vertices"][1:]})
        assert reason == "'vertices' does not list every vertex"

    def test_a_vector_left_out(self, held):
        reason = malformation(held | {"held": held["held"][1:]})
        assert reason == "'held' must have one vector for each vertex"


class TestScan:
    BEATEN = "a line may beat the winner by more than the margin"

    @pytest.mark.parametrize("change", [{"winner": 3}, {"lowest": True}, {"margin": "-1"}], ids=str)
    def test_a_false_verdict(self, ranked, change):
        assert refutation(ranked | change) == self.BEATEN

    def test_a_wide_margin_is_no_proof(self, ranked):
        assert not whole.check(ranked | {"winner": 3, "margin": "2", "unique": False}).is_proof

    def test_a_false_bound_on_a_losing_line(self, ranked):
        assert refutation(changed(ranked, "lines", 1, bound="1")).startswith("line 2: ")

    def test_a_winner_that_is_no_line(self, ranked):
        assert "one must be the 'winner'" in malformation(ranked | {"winner": 9})

    def test_a_line_hidden_behind_another_of_its_number(self, ranked):
        proof = changed(ranked, "lines", 0, line=2)
        assert "distinct numbers" in malformation(proof)

    @pytest.mark.parametrize(
        "change", [{"limit": root([1, -2], "2", "2")}, {"side": "at least"}], ids=["limit", "side"]
    )
    def test_a_broken_gate_said_to_pass(self, ranked, change):
        reason = refutation(changed(ranked, "gates", 0, **change))
        assert reason == "a line may break a gate by more than the margin"

    @pytest.mark.parametrize("line", [1, 4, 9], ids=["below", "equal", "absent"])
    def test_a_passed_gate_said_to_break(self, ranked, line):
        reason = refutation(changed(ranked, "gates", 0, outcome="broken", line=line))
        assert reason == f"line {line} is not shown to break the gate"

    def test_a_tie_said_to_be_unique(self, tied):
        assert refutation(tied | {"unique": True}) == "the winner is not shown to be unique"

    def test_a_tie_without_its_colours(self, tied):
        lines = [{k: v for k, v in line.items() if k != "same"} for line in tied["lines"]]
        assert refutation(tied | {"lines": lines}) == self.BEATEN

    @pytest.mark.parametrize("colours", [[0, 0, 0, 0], [0, 1, 2, 3]], ids=str)
    def test_a_better_line_said_to_be_the_same(self, ranked, colours):
        side = {"vertices": [0, 1, 2, 3], "colours": colours}
        proof = changed(ranked, "lines", 3, same={"line": side, "winner": side})
        reason = refutation(proof | {"winner": 3, "unique": False})
        assert reason == "two vertices of one colour have different surroundings"


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """Run a copy of the folder, with no other package in reach."""
    folder = tmp_path_factory.mktemp("alone")
    shutil.copytree(Path(checker.__file__).parent, folder / "checker")

    def run(content, *options):
        path = folder / "proof"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        command = [sys.executable, "-E", "-S", "-m", "checker", path.name, *options]
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=60, check=False)
        assert b"Traceback" not in done.stderr
        return done

    return run


class TestByItself:
    def test_a_true_certificate_exits_0(self, alone, true):
        done = alone(true, "--require-proof")
        assert (done.returncode, done.stderr) == (0, b"")
        assert done.stdout

    def test_a_packed_certificate_exits_0(self, alone, perron):
        assert alone(gzip.compress(json.dumps(perron).encode())).returncode == 0

    def test_a_false_certificate_exits_1(self, alone, perron):
        done = alone(perron | {"bound": "1"})
        assert done.returncode == 1
        assert b"does not hold" in done.stdout

    def test_a_gap_exits_1_only_if_a_proof_is_required(self, alone, held):
        loose = held | {"bound": "0"}
        assert (alone(loose).returncode, alone(loose, "--require-proof").returncode) == (0, 1)

    @pytest.mark.parametrize(
        ("content", "reason"),
        [
            (b'{"schema": 1', b"not a whole JSON file"),
            (b'{"schema": 1, "schema": 1}', b"given twice"),
            (b"\x1f\x8b cut short", b"cannot be read"),
            (b'{"schema": 1, "kind": "connectivity"}', b"holds no 'hypergraph'"),
        ],
    )
    def test_a_malformed_file_exits_2(self, alone, content, reason):
        done = alone(content)
        assert (done.returncode, done.stdout) == (2, b"")
        assert reason in done.stderr
