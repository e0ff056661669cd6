import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile

import pytest

from cest_cli import Hypergraph, InputError, read, write
from cest_cli.io import limits

SETS = b"s\t\ta\tb\nt\t\tb\tc\n"
BESIDE = {"README.txt": b"Hello", "set/LICENSE": b"", "__MACOSX/set/._a": b"", ".DS_Store": b""}


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, content in files.items():
            (member := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


PACKERS = {
    "a.gmt.bz2": bz2.compress,
    "a.gmt.xz": lzma.compress,
    "a.zip": lambda content: zipped({"set/a.gmt": content, **BESIDE}),
    "a.tar": lambda content: tarred({"../a.gmt": content, **BESIDE}),
    "a.tgz": lambda content: gzip.compress(tarred({"./a.gmt.gz": gzip.compress(content)})),
}


@pytest.mark.parametrize("name", PACKERS)
def test_unpacking(tmp_path, save, edges_of, refusal, monkeypatch, name):
    pack = PACKERS[name]
    assert edges_of(read(save(pack(SETS), name))) == [["a", "b"], ["b", "c"]]
    assert os.listdir(tmp_path) == [name]
    packed = pack(SETS * 100)
    assert "cut short" in refusal(save(packed[: min(len(packed) - 10, 1000)], name))
    monkeypatch.setattr(limits, "_WORKING_FACTOR", limits.usable_memory() // 50_000)
    assert "memory" in refusal(save(pack(SETS * 10_000), name))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_holds_one_data_file(save, refusal, pack):
    assert "2 data files ('a.txt', 'b.txt')" in refusal(save(pack({"a.txt": SETS, "b.txt": SETS})))


def test_an_absurd_ratio_is_refused_early(save, refusal, monkeypatch):
    monkeypatch.setattr(limits, "_ALWAYS_UNPACKED", 1000)
    assert "unpack it first" in refusal(save(bz2.compress(bytes(10**6))))


def test_a_stream_on_course_to_pass_the_limit_is_refused_early(monkeypatch):
    monkeypatch.setattr(limits, "_ALWAYS_UNPACKED", 10)
    with pytest.raises(InputError, match="memory"):
        limits.read_within_limit(io.BytesIO(SETS), progress=lambda: 1e-15)


@pytest.mark.parametrize(("ending", "unpack"), [("bz2", bz2.decompress), ("xz", lzma.decompress)])
def test_a_name_that_promises_compression_gets_it(tmp_path, ending, unpack):
    write(Hypergraph.from_edges([[1, 2]]), path := tmp_path / f"a.csv.{ending}")
    assert unpack(path.read_bytes()) == b"1,2\n"


@pytest.mark.parametrize("name", ["citation_groups.txt", "license-holders.csv", "citation.txt"])
def test_data_in_an_archive_is_not_passed_over_for_its_name(tmp_path, refusal, name):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        for member in name, "README.txt", "LICENSE-MIT", "CITATION.cff":
            archive.writestr(member, "1 2 3\n")
    assert read(path).edge_count == 1
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("classes.txt", "4 5\n")
    assert name in refusal(path)
