"""H max of a nonnegative T is at most max_i (T y^(k-1))_i / y_i^(k-1), for every y > 0."""

from itertools import islice

import numpy as np

from cest_cli.model.problems.problem import Problem, radius_of
from cest_cli.model.problems.tensor_kind import TensorKind
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import Means
from cest_cli.proofs.perron.grouped import plain_steps
from cest_cli.proofs.perron.iteration import FLOOR, WIDTH, first_guess
from cest_cli.runtime.arrays import Floats

REASON = "the Collatz–Wielandt bound"
FEW_COMPONENTS = 4
"""So many components are solved sooner one by one, with acceleration."""
MAX_STEPS = 400
"""The screening ends after so many steps, though long, thin components would take far more."""


def bound(part: Analysis, problem: Problem) -> Bound | None:
    if not problem.is_perron_at(part.graph.order):
        return None
    pair = part.perron(problem)
    return Bound(
        pair.upper,
        REASON,
        pair.vector,
        history=pair.history,
        notes=pair.notes,
        evidence=Means(pair.positive),
        logs=pair.logs,
    )


def screen(whole: Analysis, tensor: TensorKind) -> tuple[Floats, Means]:
    """Return the bound on every component at once, refined until few of them can still
    be largest.
    """
    components = whole.components
    order = whole.graph.order
    if components.count == 1:
        return np.array([np.inf]), Means()
    majorant = Tensor(whole.graph, radius_of(tensor), whole.backend)
    uppers = np.full(components.count, np.inf)
    best = first_guess(majorant)
    for ratios in islice(plain_steps(components, majorant.apply, best, order, order), MAX_STEPS):
        bracket = ratios.bracket()
        best = np.where((bracket.upper < uppers)[components.of_vertex], ratios.y, best)
        uppers = np.minimum(uppers, bracket.upper)
        contenders = np.sum(uppers > bracket.lower.max() * (1 + WIDTH))
        if contenders <= FEW_COMPONENTS or whole.progress.stopped:
            break
    # At p = k the upper end is one ratio. One that underflows is below the floor.
    return np.maximum(uppers, FLOOR) * (1 + whole.rounding), Means(best)
