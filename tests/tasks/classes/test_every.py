"""Classes against brute force over labelled hypergraphs, nauty, and known counts."""

import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from itertools import combinations, islice, permutations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import UsageError, families, scan
from cest_cli.families import every
from cest_cli.tasks.classes import enumeration, labelling


def form(edges, n):
    """The least relabelling, of vertices from 1 to n."""
    return min(
        tuple(sorted(tuple(sorted(order[v - 1] for v in edge)) for edge in edges))
        for order in permutations(range(1, n + 1))
    )


@cache
def all_types(k, n):
    possible = list(combinations(range(1, n + 1), k))
    return {form(edges, n) for m in range(len(possible) + 1) for edges in combinations(possible, m)}


def holds(edges, forbidden, n):
    present = set(map(frozenset, edges))
    labels = sorted({v for edge in forbidden for v in edge})
    maps = (
        dict(zip(labels, image, strict=True))
        for image in permutations(range(1, n + 1), len(labels))
    )
    return any(all(frozenset(map(f.get, edge)) in present for edge in forbidden) for f in maps)


def is_allowed(edges, n, linear=False, max_degree=None, forbid=(), **_):
    degrees = Counter(v for edge in edges for v in edge)
    if max_degree is not None and max(degrees.values(), default=0) > max_degree:
        return False
    if linear and any(len({*a} & {*b}) > 1 for a, b in combinations(edges, 2)):
        return False
    return not any(holds(edges, forbidden, n) for forbidden in forbid)


def is_member(edges, k, n, m=None, connected=False, cycles=None, maximal=False, **rules):
    graph = networkx.empty_graph(range(1, n + 1))
    graph.add_edges_from(pair for edge in edges for pair in combinations(edge, 2))
    if m is not None and not m[0] <= len(edges) <= m[1]:
        return False
    if (connected or cycles is not None) and not (edges and networkx.is_connected(graph)):
        return False
    if cycles not in (None, len(edges) * (k - 1) - n + 1) or not is_allowed(edges, n, **rules):
        return False
    others = (edge for edge in combinations(range(1, n + 1), k) if edge not in edges)
    return not (maximal and any(is_allowed([*edges, edge], n, **rules) for edge in others))


@st.composite
def classes(draw):
    k, n = draw(st.sampled_from([(2, 4), (2, 5), (3, 5), (3, 4), (4, 5)]))
    edge = st.sampled_from(list(combinations(range(1, n + 1), k)))
    rules = {
        "m": st.tuples(st.integers(0, 4), st.integers(4, 8)),
        "cycles": st.integers(0, 4),
        "max_degree": st.integers(0, 4),
        "forbid": st.lists(st.lists(edge, min_size=2, max_size=5, unique=True), max_size=2),
        **dict.fromkeys(["connected", "linear", "maximal"], st.booleans()),
    }
    return {"k": k, "n": n, **draw(st.fixed_dictionaries({}, optional=rules))}


@settings(max_examples=150)
@given(rules=classes())
def test_any_combination_agrees_with_brute_force(rules):
    expected = [edges for edges in all_types(rules["k"], rules["n"]) if is_member(edges, **rules)]
    assert sorted(form(edges, rules["n"]) for edges in every(**rules)) == sorted(expected)


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ({"k": 3, "m": 10, "cycles": 0}, 1037),  # OEIS A003081
        ({"k": 2, "m": 11, "cycles": 0}, 551),  # A000055
        ({"k": 2, "m": 9, "cycles": 1}, 240),  # A001429
        ({"k": 2, "m": 8}, 497),  # A000664
        ({"k": 2, "n": 8, "forbid": "3:121323"}, 410),  # A006785
        ({"k": 3, "m": 6, "cycles": 1}, 106),
        ({"k": 3, "n": 6}, 2136),  # A000665
        ({"k": 3, "n": 6, "forbid": "4:123124134234"}, 964),
        ({"k": 3, "n": 9, "linear": True}, 163),
        ({"k": 3, "n": 7, "m": 7, "linear": True}, 1),
    ],
)
def test_known_counts(rules, count):
    assert sum(1 for _ in every(**rules, jobs=1)) == count


def test_a_loose_path_is_found_among_many_twins():
    (only,) = every(5, 6, cycles=0, forbid=families.path(5, 3))
    assert list(map(tuple, only)) == families.sunflower(5, 6).edge_list


@pytest.mark.skipif(not shutil.which("nauty-genbg"), reason="nauty is not installed")
@pytest.mark.parametrize(
    ("arguments", "rules"),
    [
        ("-d1:3 -D5:3 9 5", {"k": 3, "n": 9, "m": 5}),
        ("-d1:4 -D2:4 10 4", {"k": 4, "n": 10, "m": 4, "max_degree": 2}),
        ("-Z1 -d1:3 -D6:3 11 6", {"k": 3, "n": 11, "m": 6, "linear": True}),
    ],
)
def test_the_same_values_as_from_nauty(arguments, rules):
    command = ["nauty-genbg", "-q", "-c", "-z", *arguments.split()]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    theirs = scan(lines, bipartite=rules["n"], best=3)
    ours = scan(every(**rules, connected=True), best=3)
    assert ours.hypergraphs == theirs.hypergraphs
    values = [[line["eigenvalue"] for line in found.best] for found in (ours, theirs)]
    assert values[0] == pytest.approx(values[1])


def test_the_order_does_not_depend_on_how_the_work_is_shared(monkeypatch):
    whole = list(every(3, "0:5", jobs=1))
    monkeypatch.setattr(enumeration, "_NODES_PER_CALL", 3)
    monkeypatch.setattr("cest_cli.runtime.workers.processes.WORTH_STARTING", 0)
    assert list(every(3, range(6), jobs=3)) == whole


def test_a_huge_class_streams():
    assert len(list(islice(every(3, n=20), 5))) == 5


def test_the_command(cest):
    lines = cest("generate all -k 3 -n 4").stdout.splitlines()
    assert (len(lines), lines[0], lines[1]) == (5, "[]", "[[1,2,3]]")
    found = cest.json("scan - --lowest", stdin="\n".join(lines))
    assert (found["best"][0]["eigenvalue"], found["errors"], found["unique"]) == (0, 0, True)
    cest("generate fano -o fano.txt")
    assert cest("generate all -k 3 -n 7 -m 7 --linear --forbid fano.txt --count").stdout == "0\n"
    assert cest.json("generate all -k 2 -m 2:3 --connected -o all.txt.gz")["count"] == 4
    empty = cest("generate all -k 3 -n 4 --cycles 0")
    assert (empty.stdout, "empty" in empty.stderr) == ("", True)


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ("-k 3", "-m"),
        ("-k 3 -m 4 --maximal", "Give -n"),
        ("-k 3 -n 5 --forbid [[1,2],[2,3]]", "edges of size 2"),
        ("-k 4 -n 5 --forbid 4:123124134", "change -k"),
        ("-k 3 -n 5 --forbid absent.txt", "no such file"),
        ("-k 2 -n 5 --forbid 4:123124134234", "edges of size 3"),
        ("-k 3 -m 5:2", "such as 4:10"),
    ],
)
def test_refusals(cest, options, fix):
    assert fix in cest(f"generate all {options}", 2).stderr


def test_a_closed_pipe_ends_it_quietly(cest):
    process = cest.start("generate all -k 3 -n 9")
    assert process.stdout.readline() == "[]\n"
    process.stdout.close()
    assert (process.wait(60), process.stderr.read()) == (0, "")


def test_without_the_library(monkeypatch):
    labelling._graph_type.cache_clear()
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(UsageError, match=r"pip install '\.\[classes\]'"):
        every(3, 2)


def test_each_line_of_a_file_is_forbidden(save):
    lines = "[[1,2,3],[1,2,4]]", "[[1,2,3],[1,4,5]]"
    path = save("\n".join(lines))
    assert list(every(3, n=6, forbid=path)) == [[], [[1, 2, 3]], [[1, 2, 3], [4, 5, 6]]]
    assert len(list(every(2, n=5, forbid=save("Bw\n", "triangle.g6")))) == 14  # OEIS A006785


@pytest.mark.parametrize("rules", [{"n": 7, "m": 36}, {"n": 30, "cycles": 0}])
def test_a_class_that_counting_rules_out_is_not_walked(rules):
    assert list(every(3, **rules)) == []


def test_part_of_a_class_settles_nothing(cest):
    process = cest.start("generate all -k 3 -m 17 --cycles 0")
    process.stdout.readline()
    process.terminate()
    last_lines = process.stdout.readlines()[-5:]
    assert process.wait(60) == 130
    assert "Not settled" in cest("scan -", 1, stdin="".join(last_lines)).stdout
