"""The whole spectrum, as whole processes.

python benchmarks/spectra.py
"""

import contextlib
import tempfile

import numpy as np
from flint import fmpz_mat
from harness import CEST, clock, duration, heading, ratio, require, row, timed

from cest_cli import families
from cest_cli.model.problems.tensor_kind import ADJACENCY
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import exact_forms
from cest_cli.tasks.spectrum.macaulay import blocks_of

HYPERGRAPHS = [
    ("L of 14 random triples on 6 vertices", "random -k 3 -n 6 -m 14", "--type L"),
    ("A of 8 random triples on 8 vertices", "random -k 3 -n 8 -m 8", ""),
    ("A of the loose path on 11 vertices", "path -k 3 -m 5", ""),
    ("A of the loose path on 13 vertices", "path -k 3 -m 6", ""),
]
TENSORS = [(4, 3, "H"), (6, 3, "H"), (5, 4, "Z"), (7, 4, "Z")]


def measure(title: str, *arguments: str) -> None:
    done = timed(CEST, "spectrum", *arguments, "--json")
    verdict = "complete" if done.record["complete"] else "not complete"
    row(title, duration(done.seconds), len(done.record["eigenvalues"]), verdict)


def fano() -> None:
    """FLINT takes the same blocks over the integers, and that is all that it is timed for."""
    forms = [dict.fromkeys(form, 1) for form in exact_forms(families.fano(), ADJACENCY)]
    theirs = 0.0
    for block in blocks_of(forms, 3, Progress()):
        matrix = np.zeros((block.size, block.size), int)
        matrix[*block.entries.T[:2]] = 1
        theirs += clock(fmpz_mat(matrix.tolist()).charpoly)
    timed(CEST, "generate", "fano", "-o", "g.txt")
    ours = timed(CEST, "spectrum", "g.txt", "--json")
    require(ours.record["complete"], "the Fano plane")
    heading("Measure", "Ratio", "cest", "The other")
    ratio("The Fano plane, against FLINT's `charpoly` on its blocks", ours.seconds, theirs)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        heading("Spectrum", "Time", "Real eigenvalues", "The list")
        for title, family, options in HYPERGRAPHS:
            timed(CEST, "generate", *family.split(), "-o", "g.txt")
            measure(title, "g.txt", *options.split())
        for size, order, eig in TENSORS:
            np.save("t.npy", np.random.default_rng(0).standard_normal((size,) * order))
            title = f"{eig} of a random tensor with n = {size} and k = {order}"
            measure(title, "t.npy", "--as-tensor", "--symmetrize", "--eig", eig)
        print()
        fano()
