from contextlib import suppress
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cest_cli import Hypergraph, OutputError, read, write
from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import load
from cest_cli.io.text.arrow import split_blocks
from cest_cli.io.text.splitting import split_block
from cest_cli.runtime.errors import InputError

NAMES = [
    *("a.txt", "a.csv", "a.tsv.gz", "a.pairs", "a.pairs.csv", "a.npz", "a.npy"),
    *("a.mat", "a.mtx", "a.hgr", "a.json", "a-nverts.txt"),
]
AWKWARD = ["v1", "v2", "node", "edge", "weight", "source", "target", "=1", "'=1", "#a", "1", "0.5"]

LONG_WEIGHTS = [2**53 + 1, Decimal("0.10000000000000000001"), Decimal("1.00000000000000000001")]

label_kinds = st.sampled_from(
    [
        st.integers(0, 4),
        st.integers(1, 9),
        st.integers(-(2**70), 2**70),
        st.sampled_from(AWKWARD),
        st.text("ab1 ,;\"'#%[](){}=-|\té", min_size=1, max_size=4).filter(str.strip),
    ]
)


@st.composite
def hypergraphs(draw):
    labels = draw(label_kinds)
    edges = draw(
        st.lists(st.lists(labels, min_size=1, max_size=4, unique=True), min_size=1, max_size=5)
    )
    weight = st.floats(1e-300, 1e300) | st.integers(1, 9) | st.sampled_from(LONG_WEIGHTS)
    weights = draw(st.none() | st.lists(weight, min_size=len(edges), max_size=len(edges)))
    return Hypergraph.from_edges(edges, weights=weights, order=4, mixed=True, format="edges")


@pytest.mark.parametrize("name", NAMES)
@given(graph=hypergraphs())
def test_write_then_read_is_the_identity(tmp_path, name, graph):
    if name == "a.npy" and len(set(graph.sizes)) > 1:
        return
    is_graph = name == "a.mtx" and set(graph.sizes) == {2}
    if graph.weights is not None and name in ("a.npy", "a.mtx", "a-nverts.txt") and not is_graph:
        with pytest.raises(OutputError, match="cannot hold weights"):
            write(graph, tmp_path / name)
        return
    notes = " ".join(write(graph, tmp_path / name))
    copy = load(tmp_path / name, ReadOptions(), for_tensor=False)
    assert copy.doubts == ()
    assert np.array_equal(copy.members, graph.members)
    assert np.array_equal(copy.offsets, graph.offsets)
    assert "hold these labels" in notes or copy.labels.tolist() == graph.labels.tolist()
    assert copy.given_weights.fractions() == graph.given_weights.fractions()


PIECES = [*"0123 \t,;\"'#%\n\n[]{}().-e|", "weight", "node", "edge", "v1", "v2", "é", "1 2\n", "10"]
texts = st.lists(st.sampled_from(PIECES), max_size=30).map("".join).map(str.encode)


@pytest.mark.parametrize("format", [None, "pairs", "hmetis"])
@given(content=st.binary() | texts, weighted=st.booleans(), header=st.none() | st.booleans())
def test_any_bytes_give_a_hypergraph_or_our_error(save, format, content, weighted, header):
    with suppress(InputError):
        graph = read(save(content), format=format, mixed=True, weighted=weighted, header=header)
        assert graph.degrees.min() > 0


@pytest.mark.parametrize(
    "name", ["a.npz", "a.npy", "a.mat", "a.mtx", "a.hgr", "a.json", "a.txt.gz"]
)
@given(changes=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3))
def test_damaged_files_give_a_hypergraph_or_our_error(tmp_path, name, changes):
    graph = Hypergraph.from_edges([["a", "b"], ["b", "c"]], weights=[1, 2])
    write(graph, tmp_path / name, unweighted=name == "a.npy")
    content = bytearray((tmp_path / name).read_bytes())
    for position, byte in changes:
        content[position % len(content)] = byte
    (tmp_path / name).write_bytes(content)
    with suppress(InputError):
        assert read(tmp_path / name, mixed=True).degrees.min() > 0


cells = st.integers(0, 10**20).map(str) | st.text("0019.e-ax", max_size=20)
untidy = st.text('01a.é "/\xa0', max_size=4) | st.sampled_from(['"a"', '"1"', "a b", '"a b"'])


@pytest.mark.parametrize("separator", " ,;\t")
@given(rows=st.lists(st.lists(cells | untidy, max_size=5), min_size=1, max_size=6))
def test_arrow_splits_as_python_does(separator, rows):
    def outcome(split):
        try:
            rows = split().without_empty_rows()
        except InputError as error:
            return str(error)
        cells = [rows.cells(row) for row in range(len(rows))]
        return cells, (rows.codes < 0).tolist(), rows.lines.tolist()

    text = "".join(separator.join(row) + "\n" for row in rows).encode()
    blocks = [(b"x\n", 2), (text, 3)]
    by_arrow = outcome(lambda: split_blocks(blocks, separator, split_block))
    assert by_arrow == outcome(lambda: split_block(b"x\n" + text, 2, separator))
