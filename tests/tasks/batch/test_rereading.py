"""A batch's line stands only while its input reads as the same hypergraph."""

import json

import numpy as np
import pytest

from cest_cli import solve_batch
from cest_cli.tasks.batch.fingerprint import FIRST_RELEASE


def run(path, **options):
    return solve_batch([path], path.with_name("out.jsonl"), output=False, **options)


def as_first_release(path, **counts):
    """Solve, and then make the line look as release 0.1.0 would have written it."""
    (line,) = run(path).records
    line["settings"] = {k: v for k, v in line["settings"].items() if k in FIRST_RELEASE}
    line["hypergraph"] |= counts
    path.with_name("out.jsonl").write_text(text := json.dumps(line) + "\n")
    return text


def test_a_line_of_a_file_that_was_read_rightly_is_kept(save):
    text = as_first_release(path := save("1 2 3\n3 4 5\n"))
    assert (run(path).skipped, path.with_name("out.jsonl").read_text()) == (1, text)


def test_a_line_of_a_misread_file_is_redone_once(save):
    as_first_release(path := save("s\tna\ta\tb\nt\tna\tb\tc\n", "a.gmt"), vertices=6, order=4)
    batch = run(path)
    assert (batch.skipped, batch.records[0]["eigenvalue"]) == (0, pytest.approx(2**0.5))
    assert run(path).skipped == 1


def test_so_is_one_whose_weights_were_lost(tmp_path):
    np.savez(path := tmp_path / "a.npz", edges=[[1, 2], [2, 3]], w=[3, 4])
    as_first_release(path)
    assert [run(path).skipped, run(path).skipped] == [0, 1]


@pytest.mark.parametrize("option", ["names", "weights_file"])
def test_a_change_in_a_companion_file_redoes_the_job(save, option):
    path, skipped = save("1 2\n2 3\n1 3\n"), []
    for content in "4\n5\n6\n", "4\n5\n6\n", "4\n5\n7\n":
        skipped.append(run(path, **{option: save(content, "other.txt")}).skipped)
    assert skipped == [0, 1, 0]
