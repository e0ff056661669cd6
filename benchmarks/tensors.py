"""A general tensor's product beside a hypergraph's, and its search beside the power method.

python benchmarks/tensors.py
"""

import numpy as np
from harness import clock, heading, ratio, require

from cest_cli import Hypergraph, SymmetricTensor, solve

INDICES = 50_000
ENTRIES = 400_000
DENSE_INDICES = 20


def evaluation(subject: Hypergraph | SymmetricTensor) -> float:
    """Seconds for each one, from the difference between a long run of CEST and a short one."""

    def run(iterations: int) -> tuple[float, int]:
        result = solve(subject, method="cest", restarts=1, max_iter=iterations, tol=1e-300, jobs=1)
        return result.seconds, result.evaluations

    short, long = (min(run(iterations) for _ in range(4)) for iterations in (20, 120))
    return (long[0] - short[0]) / (long[1] - short[1])


def main() -> None:
    rng = np.random.default_rng(0)
    rows = np.unique(np.sort(rng.integers(1, INDICES + 1, (ENTRIES, 4))), axis=0)
    rows = rows[(np.diff(rows) > 0).all(axis=1)]
    values = rng.standard_normal(len(rows))
    heading("Measure", "Ratio", "cest", "The other")
    ratio(
        f"An evaluation on {ENTRIES:,} signed entries, over a weighted hypergraph of that shape",
        evaluation(SymmetricTensor.from_entries(rows, values)),
        evaluation(Hypergraph.from_edges(rows, weights=np.abs(values))),
        theirs_over_ours=False,
    )

    dense = SymmetricTensor.from_array(rng.standard_normal((DENSE_INDICES,) * 4), symmetrize=True)
    ours = min(clock(solve, dense, eig="Z", proof_time=0) for _ in range(3))
    value = solve(dense, eig="Z", proof_time=0).eigenvalue
    power = solve(dense, eig="Z", method="power", restarts=100)
    require(value >= power.eigenvalue * (1 - 1e-9), "the value", [value, power.eigenvalue])
    title = f"Z max of a dense tensor with n = {DENSE_INDICES}, beside 100 starts of `power`"
    ratio(title, ours, power.seconds)


if __name__ == "__main__":
    main()
