import pytest
from command import TWO, parse


def test_extremes_names_each_problem_that_fails_a_gate(cest):
    cest("generate complete -n 5 -o g.txt")
    done = cest("extremes g.txt --proof-time 0 --restarts 4 --require-proof --json", 1)
    results = parse(done.stdout)["results"]
    unproved = [result for result in results if result["status"] != "proved"]
    assert results[0]["eigenvalue"] == pytest.approx(4)
    assert done.stderr.count("Gate failed for") == len(unproved) > 0
    assert "Gate failed for adjacency H min" in done.stderr


def test_a_refuted_certificate_says_how_its_file_was_read(cest):
    cest.write("g.txt", "1 2 3 4\n4 5 6 7\n8 9 10 11\n")
    cest("solve g.txt --largest-component --certificate p.json --no-output")
    assert cest.json("check g.txt p.json --largest-component")["bound"] == pytest.approx(TWO)
    assert "was read with --largest-component" in cest("check g.txt p.json", 1).stdout
