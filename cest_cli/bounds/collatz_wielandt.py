"""H max of a nonnegative T is at most max_i (T y^(k-1))_i / y_i^(k-1), for every y > 0."""

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound
from cest_cli.bounds.evidence import Means
from cest_cli.jit.lanes import power
from cest_cli.perron.iteration import FLOOR, WIDTH, first_guess, step_exponent
from cest_cli.problems.problem import Problem, radius_of
from cest_cli.problems.tensor_kind import TensorKind
from cest_cli.tensors.tensor import Tensor

FEW_COMPONENTS = 4
MAX_STEPS = 400


def bound(part: Analysis, problem: Problem) -> Bound | None:
    if not problem.is_perron_at(part.graph.order):
        return None
    pair = part.perron(problem)
    return Bound(
        pair.upper,
        "the Collatz–Wielandt bound",
        pair.vector,
        history=pair.history,
        notes=pair.notes,
        evidence=Means(pair.positive),
        logs=pair.logs,
    )


def screen(whole: Analysis, tensor: TensorKind) -> tuple[Floats, Means]:
    """That bound for every component at once, refined until few of them can still be largest."""
    components = whole.components
    order = whole.graph.order
    if components.count == 1:
        return np.array([np.inf]), Means()
    operator = Tensor(whole.graph, radius_of(tensor), whole.backend)
    y = first_guess(operator)
    uppers = np.full(components.count, np.inf)
    best = y
    for _ in range(MAX_STEPS):
        y = np.maximum(y / components.maxima(y)[components.of_vertex], FLOOR ** (1 / (order - 1)))
        ratios = np.maximum(operator.apply(y) / power(y, order - 1), FLOOR)
        latest = components.maxima(ratios)
        best = np.where((latest < uppers)[components.of_vertex], y, best)
        uppers = np.minimum(uppers, latest)
        attained = -components.maxima(-ratios).min()
        if np.sum(uppers > attained * (1 + WIDTH)) <= FEW_COMPONENTS or whole.watch.stopped:
            break
        y *= ratios ** step_exponent(order)
    return uppers * (1 + whole.rounding), Means(best)
