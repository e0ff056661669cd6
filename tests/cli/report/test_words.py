"""Messages that could mislead."""

import resource

import numpy as np
import pytest

from cest_cli import SymmetricTensor, check, families, scan, solve
from cest_cli.proofs.certificates import document
from cest_cli.runtime.progress import Progress, reporting_to


def test_both_messages_say_that_a_symmetrised_tensor_has_other_eigenvalues(cest):
    cest.write("t.tns", "1 2 1\n2 1 4\n")
    assert "other eigenvalues" in cest("solve t.tns --as-tensor", 2).stderr
    done = cest("solve t.tns --as-tensor --symmetrize")
    assert "other eigenvalues" in done.stderr
    assert "of the symmetrised tensor: 2.5" in done.stdout


def test_more_time_is_not_advised_where_it_changes_nothing(cest):
    cest("generate sunflower -k 4 --degree 10 -o g.txt")
    shown = cest("solve g.txt --p 3 --proof-time 5").stdout
    assert "Best found" in shown and "--proof-time" not in shown


def test_more_time_is_advised_for_a_proof_that_was_cut_short(brief):
    graph = families.random(4, 14, 60)
    assert solve(graph, end="min", restarts=4).lacked_time
    assert not solve(graph, end="min", restarts=4, proof_time=0).lacked_time


@pytest.mark.parametrize("eig", "HZ")
@pytest.mark.parametrize("seed", range(2))
def test_a_flat_minimum_is_one_eigenvalue(eig, seed):
    motzkin = SymmetricTensor.from_polynomial("x^4*y^2 + x^2*y^4 + z^6 - 3*x^2*y^2*z^2")
    found = solve(motzkin, eig=eig, end="min", seed=seed, proof_time=0).found
    assert sum(abs(row.eigenvalue) < 1e-6 for row in found) == 1


def test_an_unfinished_bound_is_not_called_an_eigenvalue():
    graph = families.random(4, 12, 40)
    assert solve(graph, "L", restarts=1, proof_time=0).bounds.reason.startswith("the largest")
    with reporting_to(Progress(interrupted=True)):
        stopped = solve(graph, "L")
    assert stopped.bounds.reason.startswith("a bound on the largest H-eigenvalue")
    assert stopped.bounds.upper > solve(graph, "Q").eigenvalue + 1e-3


def test_a_scan_groups_by_every_key(cest):
    """Two paths and a star with three edges, and a path with two."""
    lines = ["[[1,2],[2,3],[3,4]]", "[[1,2],[1,3],[1,4]]", "[[1,2],[2,3]]", "[[1,2],[3,4],[4,5]]"]
    cest.write("l.txt", "\n".join(lines))
    line = "scan l.txt --group-by edges --group-by diameter"
    record = cest.json(f"{line} --certificate c.json")
    wanted = [([2, 2], 3), ([3, 2], 2), ([3, 3], 1), ([3, None], 4)]
    assert [(group["value"], group["best"][0]["line"]) for group in record["groups"]] == wanted
    assert [(g["value"], g["winner"]) for g in check(cest.folder / "c.json").groups] == wanted
    assert "3, infinite" in cest(f"{line} --plot p.png").stdout
    assert scan(lines, group_by="edges").group_by == "edges"


@pytest.mark.parametrize("exact", [False, True])
def test_a_time_limit_spares_the_certificate_of_many_components(monkeypatch, exact):
    parts = []
    monkeypatch.setattr(document._Writer, "part", lambda *given, **_: parts.append(given))
    tensor = SymmetricTensor.from_entries({(1, 1, 100_000): 1})
    result = solve(tensor, eig="Z", time_limit=1e-3, exact=exact)
    assert result.bounds.lower <= 2 / 3**0.5 <= result.bounds.upper
    assert len(parts) <= 1 + document.FEW_PARTS


def test_an_array_of_high_order_needs_little_memory(cest):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30,) * 2)

    np.savez_compressed(cest.folder / "ones.npz", np.ones((2,) * 24))
    assert cest.json("info ones.npz --as-tensor", preexec_fn=cap)["edges"] == 25
