import json
import os
import signal
from pathlib import Path

import pytest
from command import ROOT, TWO, wait_until

from cest_cli import CestError, check, read, solve_batch
from cest_cli.tasks.batch.ledger import Ledger

BATCH = "batch --results out.jsonl"


def star(degree):
    return "".join(f"0 {3 * i + 1} {3 * i + 2} {3 * i + 3}\n" for i in range(degree))


def test_a_bad_file_is_one_line_and_is_retried(cest):
    cest.write("a.txt")
    cest.write("b.txt", "")
    cest(f"{BATCH} a.txt b.txt a.txt ./a.txt", 1)
    bad, good = sorted(cest.lines(), key=lambda line: "error" not in line)
    assert (bad["hypergraph"]["file"], bad["problem"]["type"]) == ("b.txt", "adjacency")
    assert good["eigenvalue"] == pytest.approx(TWO)
    cest.write("b.txt", star(16))
    assert cest.json(f"{BATCH} a.txt b.txt")["skipped"] == 1
    assert good in cest.lines()
    assert sorted(line["eigenvalue"] for line in cest.lines()) == pytest.approx([TWO, 2])


def test_a_job_is_redone_when_its_input_settings_or_vector_change(cest):
    cest.write("a.txt")
    cest(f"{BATCH} a.txt")
    assert cest.json(f"{BATCH} a.txt --jobs 1")["skipped"] == 1
    assert cest.json(f"{BATCH} a.txt --seed 1")["skipped"] == 0
    (cest.folder / cest.lines()[0]["vector_file"]).unlink()
    assert cest.json(f"{BATCH} a.txt --seed 1")["skipped"] == 0
    cest.write("a.txt", star(16))
    cest(f"{BATCH} a.txt --seed 1")
    assert [line["eigenvalue"] for line in cest.lines()] == pytest.approx([2])


def test_one_stem_in_two_folders_gives_two_vectors(cest):
    cest.write("x/g.txt")
    cest.write("y/g.txt", star(16))
    cest(f"{BATCH} x/g.txt y/g.txt --output-dir vectors")
    assert len(list(cest.folder.glob("vectors/*"))) == 2
    for line in cest.lines():
        checked = cest.json(f"verify {line['hypergraph']['file']} {line['vector_file']}")
        assert checked["eigenvalue"] == pytest.approx(line["eigenvalue"])


def test_problems_multiply_and_an_odd_order_has_nine(cest):
    cest.write("even.txt")
    cest.write("odd.txt", "1 2 3\n")
    assert cest.json(f"{BATCH} even.txt --type L --type q --max --min --no-output")["jobs"] == 4
    line = f"{BATCH} even.txt odd.txt --all --restarts 2 --no-output"
    assert [cest.json(line)["skipped"], cest.json(line)["skipped"], len(cest.lines())] == [
        0,
        21,
        21,
    ]
    assert set(cest.files()) == {"even.txt", "odd.txt", "out.jsonl"}


def test_a_gate_fails_again_on_a_job_that_is_skipped(cest):
    cest.write("a.txt")
    for _ in range(2):
        assert "expected 3.0" in cest(f"{BATCH} a.txt --expect 3", 1).stderr


@pytest.mark.parametrize(("number", "code"), [(signal.SIGKILL, -9), (signal.SIGTERM, 130)])
def test_a_killed_batch_resumes_with_one_line_a_job(cest, number, code):
    for degree in range(1, 201):
        cest.write(f"in/{degree}.txt", star(degree))
    line = f"{BATCH} --method nqz --restarts 3 " + " ".join(
        f"in/{degree}.txt" for degree in range(1, 201)
    )
    results, process = cest.folder / "out.jsonl", cest.start(line)
    wait_until(lambda: results.exists() and results.read_text().count("\n") >= 20)
    process.send_signal(number)
    cest.finish(process, code)
    earlier = [
        text for text in results.read_text().split("\n")[:-1] if '"interrupted": false' in text
    ]
    assert len(earlier) < 200
    with results.open("a") as file:
        file.write('{"schema": 1, "hyperg')
    assert "torn" in cest(line).stderr
    assert set(earlier) <= set(results.read_text().splitlines())
    assert sorted(line["eigenvalue"] ** 4 for line in cest.lines()) == pytest.approx(range(1, 201))


@pytest.mark.parametrize("text", ["my notes", '{"mine": 1}\n', "a\nb\n"])
def test_a_file_that_is_not_a_results_file_is_left_alone(cest, text):
    cest.write("a.txt")
    cest.write("out.jsonl", text)
    assert "not a results file" in cest(f"{BATCH} a.txt", 2).stderr
    assert cest.files()["out.jsonl"] == text.encode()


def test_two_batches_cannot_share_a_results_file(tmp_path):
    with Ledger(str(tmp_path / "out.jsonl")), pytest.raises(CestError, match="in use"):
        Ledger(str(tmp_path / "out.jsonl"))


def assert_resumes(cest, line):
    """A stored job is done again with the same value, and no other line is lost."""
    stored = cest.lines()
    assert [cest.json(line)["skipped"], cest.json(line)["skipped"]] == [0, 1]
    for old, new in zip(stored, cest.lines(), strict=True):
        assert new["problem"] == old["problem"]
        assert new["eigenvalue"] == pytest.approx(old["eigenvalue"])


def test_files_stored_by_the_first_release_still_open(cest):
    for path in (ROOT / "tests" / "stored" / "0.1.0").iterdir():
        (cest.folder / path.name).write_bytes(path.read_bytes())
    assert_resumes(cest, f"{BATCH} g.txt --no-output")
    before = cest.files()
    for ending in "csv", "npz":
        assert cest.json(f"verify g.npz v.{ending}")["eigenvalue"] == pytest.approx(TWO)
    assert cest.files() == before


def test_files_stored_by_the_second_release_still_open(cest):
    for path in (ROOT / "tests" / "stored" / "0.2.0").iterdir():
        (cest.folder / path.name).write_bytes(path.read_bytes())
    table = "table.csv --edge-column paper --vertex-columns author"
    for problem in "--p 5", "--alpha 0.5":
        assert_resumes(cest, f"batch {table} {problem} --no-output --results out.jsonl")
    before = cest.files()
    for certificate in "squares.json.gz", "holder.json":
        cest(f"check g.txt {certificate} --require-proof")
    cest("verify g.txt v.csv")
    cest("verify g.txt v.npz --p 5")
    assert cest.json("solve g.npz --no-output")["eigenvalue"] == pytest.approx(TWO)
    assert cest.files() == before
    cest("scan lines.txt --results again.jsonl", 1)
    for old, new in zip(cest.lines("scan.jsonl"), cest.lines("again.jsonl"), strict=True):
        assert old.keys() <= new.keys() and old.get("edges") == new.get("edges")
        assert new.get("eigenvalue", 0) == pytest.approx(old.get("eigenvalue", 0))


def test_files_stored_by_the_third_release_still_open(cest):
    for path in (ROOT / "tests" / "stored" / "0.3.0").iterdir():
        (cest.folder / path.name).write_bytes(path.read_bytes())
    for line in "sets.gmt --mixed --max-size 3", "form.poly --eig Z --min":
        assert_resumes(cest, f"batch {line} --no-output --results out.jsonl")
    before = cest.files()
    certificates = list(cest.folder.glob("*.proof.json*"))
    assert len(certificates) == 6
    for path in certificates:
        assert check(path).status == "proved", path.name
    assert check(cest.folder / "exact.proof.json").exact["polynomial"] == [1, 0, 0, -3]
    cest("check classes.txt groups.proof.json.gz --require-proof")
    cest("check form.poly form.proof.json --eig Z --min")
    assert cest.json("verify form.poly form.csv --eig Z")["eigenvalue"] == pytest.approx(1 / 8)
    assert read(cest.folder / "sets.hif", mixed=True).edge_names == ["first", "second", "third"]
    assert cest.files() == before


def test_files_stored_by_the_fourth_release_still_open(cest):
    for path in (ROOT / "tests" / "stored" / "0.4.0").iterdir():
        (cest.folder / path.name).write_bytes(path.read_bytes())
    assert_resumes(cest, "batch long.txt --weighted --no-output --results out.jsonl")
    for name in "long.txt --weighted", "long.npz", "long.mat":
        assert cest.json(f"check {name} long.proof.json")["exact"]
    assert len(cest.json("check lines.txt groups.proof.json --require-proof")["groups"]) == 3
    cest("check spread.poly spread.proof.json --at-least 6/11 --require-proof")
    stored = json.loads((cest.folder / "spectrum.json").read_text())
    again = cest.json("spectrum tetrahedron.txt")
    assert stored.keys() <= again.keys() and stored["polynomial"] == again["polynomial"]


def test_two_batches_in_one_folder_keep_their_own_vectors(cest):
    cest.write("g.txt", "1 2 3\n2 3 4\n1 2 3 4\n3 4 5 6\n")
    for order in 3, 4:
        done = cest(f"batch g.txt --order {order} --results k{order}.jsonl")
        assert "g.txt: Dropped 2 edges" in done.stderr
    (line,) = cest.lines("k3.jsonl")
    checked = cest.json(f"verify g.txt {line['vector_file']} --order 3")
    assert checked["eigenvalue"] == pytest.approx(2 ** (2 / 3))


def test_an_input_that_is_out_of_reach_keeps_its_result(cest):
    cest.write("a.txt")
    cest(f"{BATCH} a.txt")
    before = cest.lines()
    (cest.folder / "a.txt").unlink()
    assert "no such file" in cest(f"{BATCH} a.txt", 1).stderr
    assert cest.lines() == before
    cest.write("a.txt")
    assert cest.json(f"{BATCH} a.txt")["skipped"] == 1


def test_the_results_file_is_closed_when_it_is_replaced(tmp_path, monkeypatch):
    replace = os.replace

    def refusing_open_files(*paths):
        held = {os.path.realpath(f"/proc/self/fd/{fd}") for fd in os.listdir("/proc/self/fd")}
        if held & {*map(os.path.realpath, paths)}:
            raise PermissionError(13, "The file is being used by another process")
        replace(*paths)

    monkeypatch.setattr(os, "replace", refusing_open_files)
    for degree in 1, 16:
        (tmp_path / "g.txt").write_text(star(degree))
        solve_batch([tmp_path / "g.txt"], tmp_path / "out.jsonl", tensor=["A", "Q"])
    lines = (tmp_path / "out.jsonl").read_text().splitlines()
    assert min(json.loads(line)["eigenvalue"] for line in lines) == pytest.approx(2)


def test_a_replaced_line_follows_its_vector_past_a_failed_job(tmp_path):
    for text in "1 2 3\n3 4 5\n", "", "1 2 3\n":
        (tmp_path / "g.txt").write_text(text)
        solve_batch([tmp_path / "g.txt"], tmp_path / "out.jsonl", output_dir=tmp_path)
    kept = json.loads((tmp_path / "out.jsonl.replaced").read_text())
    assert len(Path(kept["vector_file"]).read_text().splitlines()) == 1 + 5
