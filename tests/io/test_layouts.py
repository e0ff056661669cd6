"""A random hypergraph in each layout reads back by its options, and is never misread without."""

import csv
import io
import random
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cest_cli import InputError, read

WORDS = [
    "alder",
    "birch",
    "cedar",
    "dogwood",
    "elder",
    "fig",
    "ginkgo",
    "hazel",
    "ivy",
    "juniper",
    "kapok",
    "larch",
    "maple",
]
LABELS = [range(1, 14), range(101, 114), WORDS, [f"St {word.title()}" for word in WORDS]]


class Layout(NamedTuple):
    rows: Callable
    options: dict
    size: int = 3
    header: tuple = ()


def memberships(edges):
    return [(f"k{i}", vertex) for i, edge in enumerate(edges) for vertex in edge]


def ticks(edges, yes, no):
    top = ["", *(f"k{i}" for i in range(len(edges)))]
    vertices = dict.fromkeys(vertex for edge in edges for vertex in edge)
    return [top, *([v, *(yes if v in edge else no for edge in edges)] for v in vertices)]


def lists(edges, mark):
    return [(i, f"Walk no {i}", mark.join(map(str, edge))) for i, edge in enumerate(edges, 1)]


LAYOUTS = {
    "long": Layout(memberships, {"edge_column": "trip"}, header=("trip", "tree")),
    "long, by number": Layout(
        memberships, {"edge_column": 1, "header": True}, header=("trip", "tree")
    ),
    "long, no header": Layout(memberships, {"edge_column": 1}),
    "long, reversed": Layout(lambda e: [row[::-1] for row in memberships(e)], {"format": "pairs"}),
    "long, with amounts": Layout(
        lambda edges: [(*row, i % 4 + 200) for i, row in enumerate(memberships(edges))],
        {"edge_column": "basket", "vertex_columns": "what"},
        header=("basket", "what", "grams"),
    ),
    "named rows": Layout(lambda e: [(f"k{i}", *v) for i, v in enumerate(e)], {"edge_column": 1}),
    "described rows": Layout(
        lambda edges: [(f"k{i}", "na", *edge) for i, edge in enumerate(edges)],
        {"vertex_columns": "3-"},
    ),
    "times": Layout(
        lambda edges: [(90000 + i // 2 * 20, *edge) for i, edge in enumerate(edges)],
        {"vertex_columns": [2, 3]},
        size=2,
    ),
    "dates": Layout(
        lambda edges: [(*edge, f"2020-03-1{i % 4}") for i, edge in enumerate(edges)],
        {"vertex_columns": "1-3"},
    ),
    **{
        f"lists with {mark}": Layout(
            lambda edges, mark=mark: lists(edges, mark),
            {"vertex_columns": "trees", "split": mark},
            header=("no", "walk", "trees"),
        )
        for mark in "|;,"
    },
    "ticks": Layout(lambda edges: ticks(edges, 1, 0), {"format": "incidence"}),
    "truths": Layout(lambda edges: ticks(edges, "TRUE", "FALSE"), {"format": "incidence"}),
    "crosses": Layout(lambda edges: ticks(edges, "x", ""), {"format": "incidence"}),
    "ticks, turned": Layout(
        lambda edges: list(zip(*ticks(edges, 1, 0), strict=True)),
        {"format": "incidence", "dual": True},
    ),
    "total": Layout(lambda edges: [*edges, ("Total", "", len(edges))], {"skip_footer": 1}),
}


def draw(seed, layout):
    """Edges, and the text of their table with some of the untidiness of real files."""
    rng = random.Random(seed)
    labels = rng.choice(LABELS)[: rng.randint(6, 13)]
    edges = set()
    for _ in range(rng.randint(10, 20)):
        edges.add(frozenset(rng.sample(range(len(labels)), layout.size)))
    listed = [[labels[i] for i in rng.sample(sorted(edge), layout.size)] for edge in edges]
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC]),
    )
    writer.writerows([layout.header] * bool(layout.header) + layout.rows(listed))
    above = rng.choice(["", "\ufeff", "# exported\n\n"])
    return set(map(frozenset, listed)), above + text.getvalue() + rng.choice(["", "\n\n"])


def is_first_edge_apart(text):
    first, *others = (
        line for line in text.lower().splitlines() if line.strip("\ufeff")[:1] not in "#"
    )
    return not any(word in first and word in "".join(others) for word in WORDS) and any(
        word in first for word in WORDS
    )


def edges_in(graph):
    return set(map(frozenset, graph.edge_list))


@pytest.mark.parametrize("name", LAYOUTS)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_each_layout_reads_back_by_its_options_and_is_not_misread_without(save, name, seed):
    layout = LAYOUTS[name]
    edges, text = draw(seed, layout)
    path = save(text)
    assert edges_in(read(path, **layout.options)) == edges
    with suppress(InputError):
        assert edges_in(read(path, mixed=True)) == edges


@settings(max_examples=100)
@given(seed=st.integers(0, 10**6), size=st.integers(2, 5))
def test_a_plain_list_in_the_same_dress_raises_no_doubt(save, seed, size):
    edges, text = draw(seed, Layout(list, {}, size))
    assume(not is_first_edge_apart(text))
    assert edges_in(read(save(text))) == edges
