"""A scan's input, however it was saved."""

import gzip
import os
import shutil

import pytest

from cest_cli import InputError, scan
from cest_cli.io import chunks, content, limits

STARS = [str([[0, leaf] for leaf in range(1, leaves + 1)]) for leaves in range(1, 10)]
"""The value of line n is √n."""
TEXT = "\n".join(STARS)


def assert_all_are_read(found):
    assert (found.hypergraphs, found.errors, found.finished) == (9, 0, True)
    values = {entry["line"]: entry["eigenvalue"] for entry in found.best}
    assert values == pytest.approx({line: line**0.5 for line in range(1, 10)})


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_an_archive(kind, save, tmp_path):
    save(TEXT, "lines.txt")
    assert_all_are_read(scan(shutil.make_archive(tmp_path / "a", kind, tmp_path, "lines.txt")))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\r", "\r\n"])
def test_characters_and_line_ends_that_straddle_chunks(encoding, ending, save, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 13)
    assert_all_are_read(scan(save((ending.join(STARS) + ending).encode(encoding))))


def test_the_lines_before_a_break_in_a_gzip_file_still_count(save):
    packed = gzip.compress(f"{TEXT}\n".encode()) + gzip.compress(b"[[1,2]]\n")[:11]
    found = scan(save(packed))
    assert (found.hypergraphs, found.errors) == (9, 1)
    assert (found.finished, found.settled) == (False, False)
    assert found.best[0]["eigenvalue"] == pytest.approx(3)
    with pytest.raises(InputError, match="cut short"):
        scan(save(packed[:11]))


def test_text_that_is_not_in_its_encoding_spoils_its_line(save):
    found = scan(save('[["é","b"]]\n[["a","b"]]\n'.encode("cp1252")))
    assert (found.hypergraphs, found.errors) == (1, 1)


def test_an_endless_line_is_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 20)
    with pytest.raises(InputError, match="a line is longer"):
        scan(save(STARS[-1]))


def test_what_stops_a_file_from_being_read_is_named(save, refusal, tmp_path, monkeypatch):
    def exhaust(_):
        raise MemoryError

    with pytest.raises(InputError, match="cannot be read"):
        scan(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        scan(os.path.join(tmp_path, "a\0b"))
    monkeypatch.setattr(content, "unpack", exhaust)
    assert "does not fit in memory" in refusal(save("1 2\n"))
