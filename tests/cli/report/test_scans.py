"""What a scan tells a person."""

import pytest

from cest_cli import families


def test_gates_that_pass_and_a_file_of_results(cest):
    shown = cest("scan - --at-most 3 --results out.jsonl", stdin="3:123\n4:123124134234\n").stdout
    assert "Settled: line 2 has the largest value." in shown
    assert shown.endswith("Results are in out.jsonl\nEvery line passes the gates.\n")
    assert [line["eigenvalue"] for line in cest.lines()] == pytest.approx([1, 3])


def test_a_gate_that_the_bounds_leave_open_fails_with_the_interval(cest):
    """The least value of this line is above −4, which is minus its degree."""
    line = f"{families.complete(4, 5).edges.tolist()}\n"
    done = cest("scan - --min --at-least -3.9 --proof-time 0 --require-proof", 1, stdin=line)
    assert "the bounds leave line 1 open, with a value in [-4" in done.stderr
    assert "expected the first line to be proved" in done.stderr
    assert "passes" not in done.stdout


def test_quiet_prints_a_line_its_value_and_its_edges(cest):
    line, value, edges = cest("scan - --quiet", stdin="[[1,2],[2,3]]\n").stdout.split("\t")
    assert (line, float(value), edges) == ("1", pytest.approx(2**0.5), "[[1,2],[2,3]]\n")
