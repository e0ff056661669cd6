import errno
import os

import pytest

from cest_cli import Hypergraph, read, write
from cest_cli.io.output.atomic import check_writable, replace_atomically
from cest_cli.runtime.errors import OutputError, UsageError


def test_standard_output(capfd):
    assert write(Hypergraph.from_edges([[3, 2, 1], [3, 4, 10]]), "-") == []
    assert capfd.readouterr().out == "1 2 3\n3 4 10\n"


def test_what_a_format_cannot_hold(tmp_path):
    graph = Hypergraph.from_edges([["a", "b"], ["a", "b", "c"]], weights=[1, 2], mixed=True)
    (labels,) = write(graph, tmp_path / "a.mtx", unweighted=True)
    assert "labels" in labels
    with pytest.raises(OutputError, match="mixed"):
        write(graph, tmp_path / "a.npy", unweighted=True)
    with pytest.raises(UsageError, match="format"):
        write(graph, tmp_path / "a.xyz")
    assert os.listdir(tmp_path) == ["a.mtx"]


def test_a_failed_write_leaves_the_old_file(tmp_path, save):
    path = save("old")
    with pytest.raises(OutputError, match="space"), replace_atomically(path) as file:
        file.write(b"new")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", [path.name])


def test_links_are_followed_and_permissions_are_usual(tmp_path, save):
    link, real = tmp_path / "link", tmp_path / "real"
    link.symlink_to(real)
    with replace_atomically(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode) == ("new", save("").stat().st_mode)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with replace_atomically(pipe) as file:
            file.write(b"new")
        assert reader.read() == b"new"


def test_check_writable(tmp_path, save):
    source = save("1 2")
    os.link(source, tmp_path / "link")
    for path in (source, tmp_path / "link", tmp_path, tmp_path / "absent" / "x", source / "x"):
        with pytest.raises(OutputError):
            check_writable(path, [source])
    check_writable(tmp_path / "new", [source])
    assert sorted(os.listdir(tmp_path)) == [source.name, "link"]


@pytest.mark.parametrize(
    "edges", [[["1", "7.5"], ["2", "7.5"]], [[1, 2, 11], [0, 1, 2], [3, 4, 5], [5, 6, 7]]]
)
def test_edges_that_look_like_weights_or_hmetis_read_back(tmp_path, edges_of, edges):
    write(Hypergraph.from_edges(edges), tmp_path / "a.txt")
    assert edges_of(read(tmp_path / "a.txt")) == edges
