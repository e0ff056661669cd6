import os
import resource

import numpy as np
import pytest


@pytest.fixture
def cached(cest):
    return {**os.environ, "NUMBA_CACHE_DIR": str(cest.folder / "cache")}


def test_no_command_compiles_after_it(cest, cached):
    assert "k = 3 are in" in cest("compile -k 3", env=cached).stdout
    cest("generate random -k 3 -n 12000 -m 40000 -o large.txt")
    cest("generate random -k 3 -n 60 -m 400 -o g.txt")
    edges = (cest.folder / "g.txt").read_text()
    cest.write("mixed.txt", f"{edges}1 2\n3 4\n")
    np.save(cest.folder / "t.npy", np.random.default_rng(0).standard_normal((24,) * 3))
    for line in (
        "solve large.txt --eig Z --proof-time 0",
        "rank large.txt --by H --by clique",
        "connectivity g.txt --backend numba",
        "solve g.txt --method cest --p 2.5 --restarts 3 --backend numba --jobs 1",
        "solve mixed.txt --mixed --eig Z --type L --proof-time 0",
        "solve t.npy --as-tensor --symmetrize --eig Z --proof-time 0",
    ):
        assert "Compiling" not in cest(line, env=cached).stderr, line


def test_a_cache_that_cannot_be_written_is_an_error(cest, cached):
    cest.write("cache", "This file is in the folder's way.")
    assert "NUMBA_CACHE_DIR" in cest("compile -k 3", 2, env=cached).stderr


def test_a_full_disk_is_an_error_too(cest, cached):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    assert "cannot be cached" in cest("compile -k 2", 2, env=cached, preexec_fn=fill).stderr
