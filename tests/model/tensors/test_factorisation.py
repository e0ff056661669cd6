import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

from cest_cli import families
from cest_cli.model.tensors import factorisation
from cest_cli.runtime.progress import Progress


def subdivided(edges, length):
    """The matrix of the graph with each edge made a path."""
    inner = edges.max() + 1 + np.arange(len(edges) * length).reshape(-1, length)
    paths = np.column_stack([edges[:, 0], inner, edges[:, 1]])
    ends, size = (paths[:, :-1].ravel(), paths[:, 1:].ravel()), inner.max() + 1
    half = sp.csr_array((np.ones(len(ends[0])), ends), (size, size))
    return sp.csr_array(half + half.T + 9 * sp.eye_array(size))


def test_long_paths_do_not_hide_a_well_connected_graph():
    assert not factorisation.is_affordable(subdivided(families.random(2, 9000, 27000).edges, 7))


@pytest.mark.parametrize("graph", [families.sunflower(2, 5000), families.cycle(2, 5000)])
def test_trees_and_cycles_are_affordable_however_wide(graph):
    assert factorisation.is_affordable(subdivided(graph.edges, 3))


def test_a_stop_does_not_wait_for_the_factorisation(monkeypatch):
    progress, released = Progress(), threading.Event()

    def endless(*_, **__):
        progress.interrupted = True
        released.wait(60)

    monkeypatch.setattr(factorisation, "splu", endless)
    threads = threading.active_count()
    assert factorisation.factorise(sp.eye_array(3), progress) is None
    assert threading.active_count() > threads
    released.set()


def test_factors_give_their_memory_back():
    """SuperLU frees nothing in another thread than the one that made it."""
    size = 20_000
    matrix = sp.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(size, size))

    def resident_after(count):
        for _ in range(count):
            factorisation.factorise(matrix, Progress()).solve(np.ones(size))
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    before = resident_after(50)
    assert resident_after(100) - before < 50e6


def test_a_program_that_keeps_factors_to_its_end_exits_cleanly():
    program = (
        "import scipy.sparse as sp\n"
        "from cest_cli.model.tensors.factorisation import factorise\n"
        "from cest_cli.runtime.progress import Progress\n"
        "kept = factorise(sp.eye_array(50), Progress())\n"
        "print(kept.shape)"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "(50, 50)\n", "")
