"""The positive definite matrices, among those that meet some linear equations, furthest inside.

It is a plain barrier method for small programs. Unlike the iterations in `squares`, it ends well
inside the cone where there is room, and shows which directions must be 0 where there is none.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from cest_cli.proofs.exact.value import Allowance
from cest_cli.runtime.arrays import Floats

GROWTH = 8
"""The objective's weight against the barrier grows by this, each time the iterate is centred."""
CENTRED = 0.5
"""The length of a Newton step, in the barrier's own norm."""
FINEST = 1e-9
"""The method comes this close to the most room."""
MAX_STEPS = 200
RANK_TOL = 1e-10


class Inside(NamedTuple):
    room: float
    """The least eigenvalue of any of the matrices."""
    matrices: list[Floats]


def furthest_inside(equations: list[Floats], wanted: Floats, effort: Allowance) -> Inside | None:
    """Block b adds the inner product of `equations[b][i]` and its matrix to equation i.

    None if the equations have no solution at all, or on a stop.
    """
    sizes = [block.shape[1] for block in equations]
    flat = np.hstack([block.reshape(len(wanted), -1) for block in equations])
    left, scales, right = np.linalg.svd(flat, full_matrices=False)
    rank = int((scales > RANK_TOL * scales[0]).sum())
    rows = right[:rank]
    start = rows.T @ (left[:, :rank].T @ wanted / scales[:rank])
    if np.abs(flat @ start - wanted).max() > FINEST * max(1, np.abs(wanted).max()):
        return None

    blocks = _split(rows, sizes)
    identity = np.concatenate([np.eye(size).ravel() for size in sizes])
    matrices = _split(start, sizes)
    room = min(np.linalg.eigvalsh(matrix)[0] for matrix in matrices) - 1
    # Each matrix is room · I + L Lᵀ.
    factors = [np.linalg.cholesky(matrix - room * np.eye(len(matrix))) for matrix in matrices]
    weight = 1.0
    for _ in range(MAX_STEPS):
        if effort.is_over:
            return None
        step, gain = _newton_step(blocks, factors, rows @ identity, identity, weight)
        length = float(np.linalg.norm(step))
        changes = _split(step, sizes)
        most_fall = max(-np.linalg.eigvalsh(change)[0] for change in changes)
        share = 1.0 if length < CENTRED else 1 / (1 + max(most_fall, 0))
        room += share * gain
        factors = [
            factor @ np.linalg.cholesky(np.eye(len(factor)) + share * change)
            for factor, change in zip(factors, changes, strict=True)
        ]
        if length < CENTRED:
            shortfall = sum(sizes) / weight  # The most room that is still to be had.
            if shortfall < max(FINEST, abs(room) / 2):
                break
            weight *= GROWTH
    return Inside(room, [factor @ factor.T + room * np.eye(len(factor)) for factor in factors])


def _newton_step(
    blocks: list[Floats], factors: list[Floats], of_room: Floats, identity: Floats, weight: float
) -> tuple[Floats, float]:
    """Return the change in each L Lᵀ, as L Δ Lᵀ, and in the room.

    Together they keep the equations.
    """
    scaled = [f.T @ block @ f for block, f in zip(blocks, factors, strict=True)]
    basis, triangle = np.linalg.qr(np.hstack([each.reshape(len(of_room), -1) for each in scaled]).T)
    along = basis.T @ identity
    pull = solve_triangular(triangle, of_room, trans="T")
    gain = float((weight - pull @ along) / (pull @ pull))
    return identity - basis @ (along + gain * pull), gain


def _split(flat: Floats, sizes: list[int]) -> list[Floats]:
    """Return the last axis, as one symmetric matrix after another."""
    parts = np.split(flat, np.cumsum([size * size for size in sizes])[:-1], axis=-1)
    matrices = [part.reshape(*flat.shape[:-1], n, n) for part, n in zip(parts, sizes, strict=True)]
    return [(matrix + matrix.swapaxes(-1, -2)) / 2 for matrix in matrices]
