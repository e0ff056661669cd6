"""`--group-by`: each group is a scan of its own lines, and its certificate proves as much."""

import json
from collections import Counter, defaultdict
from itertools import combinations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import check, families, scan
from cest_cli.checker.parameters import KEYS
from cest_cli.families import every


def key_of(name, edges):
    degrees = Counter(v for edge in edges for v in edge)
    graph = networkx.Graph(pair for edge in edges for pair in combinations(edge, 2))
    if name == "diameter":
        return networkx.diameter(graph) if edges and networkx.is_connected(graph) else None
    if name == "matching":
        subsets = (s for size in range(len(edges) + 1) for s in combinations(edges, size))
        return max(len(s) for s in subsets if len(set().union(*s)) == sum(map(len, s)))
    return {
        "edges": len(edges),
        "vertices": len(degrees),
        "max-degree": max(degrees.values(), default=0),
        "pendants": sum(sum(degrees[v] > 1 for v in edge) == 1 for edge in edges),
    }[name]


def proved(lines, path, **options):
    found = scan(lines, certificate=path, **options)
    checked = check(path)
    assert checked.verified, checked.failure
    return found, checked


@pytest.mark.parametrize("name", KEYS)
@pytest.mark.parametrize("lowest", [False, True])
def test_each_group_is_a_scan_of_its_own_lines(tmp_path, name, lowest):
    lines = list(every(3, "0:4"))
    found, checked = proved(lines, tmp_path / "p.json", group_by=name, lowest=lowest, best=2)
    numbers = defaultdict(list)
    for number, edges in enumerate(lines, 1):
        numbers[key_of(name, edges)].append(number)
    assert [group["value"] for group in found.groups] == sorted(
        numbers, key=lambda v: (v is None, v)
    )
    for group, confirmed in zip(found.groups, checked.groups, strict=True):
        own = numbers[group["value"]]
        alone = scan([lines[number - 1] for number in own], lowest=lowest, best=2)
        assert [e["line"] for e in group["best"]] == [own[e["line"] - 1] for e in alone.best]
        verdict = len(own), True, alone.unique, 0
        for record in group, confirmed:
            assert tuple(map(record.get, ("hypergraphs", "settled", "unique", "margin"))) == verdict
    whole = scan(lines, lowest=lowest, best=2)
    assert [e["line"] for e in found.best] == [e["line"] for e in whole.best]
    assert (found.hypergraphs, found.unique, found.margin) == (len(lines), whole.unique, 0)


EDGES = st.lists(
    st.sets(st.integers(0, 9), min_size=2, max_size=3).map(sorted),
    min_size=1,
    max_size=8,
    unique_by=tuple,
)


@settings(max_examples=15)
@given(lines=st.lists(EDGES, min_size=1, max_size=5), name=st.sampled_from(KEYS))
def test_the_keys_of_mixed_and_weighted_lines(tmp_path, lines, name):
    weighted = [[[*edge, 1 + sum(edge) % 3] for edge in edges] for edges in lines]
    options = {"group_by": name, "mixed": True, "weighted": True, "best": 1}
    found, _ = proved(weighted, tmp_path / "p.json", **options)
    counts = {group["value"]: group["hypergraphs"] for group in found.groups}
    assert counts == Counter(key_of(name, edges) for edges in lines)


def test_lines_with_more_vertices_than_a_word_has_bits():
    lines = [families.path(3, 40), families.cycle(3, 41)]
    for name, values in ("diameter", [21, 40]), ("matching", [20]):
        assert [group["value"] for group in scan(lines, group_by=name).groups] == values


def test_a_searched_problem(tmp_path):
    options = {"lagrangian": True, "group_by": "edges", "exact": True, "best": 1}
    found, checked = proved(every(3, "1:4", n=4), tmp_path / "p.json", **options)
    values = ["1/27", "1/27", "4/81", "1/16"]
    assert [group["best"][0]["exact"]["text"] for group in found.groups] == values
    assert [group["exact"]["text"] for group in checked.groups] == values
    assert (checked.status, found.settled, found.best[0]["line"]) == ("proved", True, 4)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    path = tmp_path_factory.mktemp("groups") / "p.json"
    trees = list(every(3, 5, cycles=0))
    scan([*trees, trees[1]], group_by="diameter", certificate=path)
    return path.read_text()


@pytest.mark.parametrize(
    ("change", "part"),
    [
        (lambda record: record["groups"].pop(), "groups are not those"),
        (lambda record: record["groups"].reverse(), "groups are not those"),
        (lambda record: record.update(group_by="matching"), "groups are not those"),
        (lambda record: record["groups"][1].update(winner=1), "not in the group"),
        (lambda record: record["groups"][1].update(unique=True), "not shown to be unique"),
        (
            lambda record: record["groups"][2].update(winner=record["groups"][2]["winner"] + 2),
            "may beat the winner",
        ),
        (lambda record: record["lines"][-1].pop("same_in_group"), "may beat the winner"),
        (
            lambda record: record["lines"][2].update(
                same_in_group=record["lines"][-1]["same_in_group"]
            ),
            "surroundings",
        ),
    ],
)
def test_a_false_claim_about_a_group_is_refuted(certificate, change, part):
    record = json.loads(certificate)
    assert check(record).verified
    change(record)
    assert part in check(record).failure


def test_parts_of_a_complete_hypergraph_are_proved_worse_than_it():
    """Its Lagrangian, 10/5³, is the first bound on theirs too."""
    found = scan(every(k=3, n=5), lagrangian=True, best=1, at_most="2/25")
    assert found.best[0]["eigenvalue"] == pytest.approx(2 / 25)
    assert (found.unique, found.margin) == (True, 0)
    twice = [*every(k=3, n=5), list(combinations(range(5), 3))]
    assert not scan(twice, lagrangian=True, best=1).unique


def test_the_command(cest):
    trees = cest("generate all -k 3 -m 5 --cycles 0").stdout
    line = "scan - --group-by diameter --exact --require-proof --certificate p.json --plot p.svg"
    shown = cest(line, stdin=trees).stdout
    assert "Line 1, exactly: 5^(1/3)" in shown
    assert "Settled for every group: its top row alone has the largest value." in shown
    assert (cest.folder / "p.svg").read_text().count("<!-- diameter ") == 4
    assert "Of 3 hypergraphs with diameter 3, line 2 alone" in cest("check p.json").stdout
    bare = cest("scan - --group-by diameter --quiet --best 2", stdin=trees).stdout.splitlines()
    assert [row.split("\t")[0] for row in bare] == list("233445")


def test_any_line_can_be_drawn(cest):
    lines = ["[]", "[[1,2],[2,3],[4,5]]", '[["a"],["a","$b$","c"]]', "5:123124125134135145234235"]
    cest(
        "scan - --mixed --plot p.png", stdin="\n".join([*lines, "6:123124135146156236245256345346"])
    )
    assert (cest.folder / "p.png").read_bytes().startswith(b"\x89PNG")
