import json

import pytest
from command import TWO, TWO_EDGES

from cest_cli import CestError, UsageError, solve_batch
from cest_cli.solver.solver import Solver


@pytest.mark.parametrize(
    ("error", "words"),
    [(UsageError("Refused."), "Refused."), (MemoryError(), "memory"), (KeyError(), "report it")],
)
def test_a_job_that_fails_spares_the_others_and_is_retried(error, words, save, monkeypatch):
    files = [save("1 2\n", "a.txt"), save(TWO_EDGES, "b.txt")]
    results = files[0].with_name("out.jsonl")
    solve = Solver.solve

    def failing(solver, *arguments):
        if solver.graph.order == 2:
            raise error
        return solve(solver, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Solver, "solve", failing)
        failed, done = solve_batch(files, results, jobs=1).records
    assert words in failed["error"]
    assert done["eigenvalue"] == pytest.approx(TWO)
    assert solve_batch(files, results, jobs=1).skipped == 1
    lines = map(json.loads, results.read_text().splitlines())
    assert [line["eigenvalue"] for line in lines] == pytest.approx([1, TWO])


def test_a_vector_that_cannot_be_written_leaves_the_eigenvalue(save, tmp_path):
    path = save(TWO_EDGES)
    (first,) = solve_batch(path, tmp_path / "out.jsonl").records
    vector = tmp_path / first["vector_file"]
    vector.unlink()
    vector.mkdir()
    (record,) = solve_batch(path, tmp_path / "out.jsonl", seed=1).records
    assert (record["eigenvalue"], record["vector_file"]) == (pytest.approx(TWO), None)
    assert vector.name in record["error"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"files": "-"}, "standard input"),
        ({"results": "."}, "not a folder"),
        ({"results": "graph.txt/out.jsonl"}, "cannot be written"),
        ({"output_dir": "graph.txt/vectors"}, "cannot be created"),
        ({"output_dir": "vectors", "output": False}, "contradict"),
        ({"all_problems": True, "end": "min"}, "already asks"),
    ],
)
def test_a_refusal_names_its_cause(options, words, save, monkeypatch):
    monkeypatch.chdir(save(TWO_EDGES).parent)
    with pytest.raises(CestError, match=words):
        solve_batch(**{"files": "graph.txt", "results": "out.jsonl"} | options)
