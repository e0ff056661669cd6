"""The H-eigenvalues: the real roots of the characteristic polynomial that have real vectors."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.workers.processes import Processes
from cest_cli.tasks.spectrum import vectors
from cest_cli.tasks.spectrum.exclusion import Exclusion
from cest_cli.tasks.spectrum.polynomial import Factors, characteristic
from cest_cli.tasks.spectrum.result import Eigenpair, Factor, OtherRoot
from cest_cli.tasks.spectrum.roots import as_exact, real_roots
from cest_cli.tasks.spectrum.spelling import spelled_factors
from cest_cli.tasks.spectrum.task import STOPPED, Task, in_doubles

NONE = "no real eigenvector"
UNDECIDED = "undecided"

STARTS = 100, 1000
"""A root gets the first many starts, and the second if bisection decides nothing."""
MOST_BOXES = 2e6
"""One root gets so many boxes, which take some seconds."""
MOST_LONG_TRIES = 5
"""Once so many roots are left undecided, the others get a hundredth of those boxes."""


def fields(task: Task) -> dict[str, Any]:
    with Processes(task.settings.threads) as pool:
        factors = characteristic(task.exact, task.graph.order, pool, task.progress)
    if factors is None:
        return {"eigenvalues": [], "complete": False, "reason": STOPPED}

    pairs, others = _sorted_out(task, factors)
    reason = "every real root has a real eigenvector"
    if others:
        reason += ", or is shown to have none"
    if undecided := sum(root.status == UNDECIDED for root in others):
        reason = f"{counted(undecided, 'real root')} may or may not have a real eigenvector"
    text, latex = spelled_factors(factors)
    ordered = sorted(factors.items(), key=lambda pair: (len(pair[0]), pair[0]))
    return {
        "eigenvalues": pairs,
        "complete": not undecided,
        "reason": STOPPED if undecided and task.progress.stopped else reason,
        "other_roots": others,
        "polynomial": [Factor(coefficients=list(f), multiplicity=m) for f, m in ordered],
        "polynomial_text": text,
        "polynomial_latex": latex,
    }


def _sorted_out(task: Task, factors: Factors) -> tuple[list[Eigenpair], list[OtherRoot]]:
    task.progress.begin("Finding roots")
    roots = [(root, count) for factor, count in factors.items() for root in real_roots(factor)]
    roots.sort(key=lambda pair: -pair[0].lower)
    task.progress.begin("Finding vectors", len(roots))
    pairs: list[Eigenpair] = []
    others: list[OtherRoot] = []
    vector_for = _by_lapack(task) if task.graph.order == 2 else partial(_vector_for, task, others)
    for root, multiplicity in roots:
        known = {"exact": as_exact(root), "multiplicity": multiplicity}
        value = (root.lower + root.upper) / 2
        found = vector_for(float(value / task.unit))
        if isinstance(found, str):
            others.append(OtherRoot(eigenvalue=in_doubles(value), **known, status=found))
        else:
            pairs.append(task.pair(value, found, **known, nonnegative=_has_one_sign(found)))
        task.progress.done += 1
    return pairs, others


def _vector_for(task: Task, earlier: list[OtherRoot], value: float) -> Floats | str:
    """Return a real eigenvector, a nonnegative one if possible, or else the root's status."""
    forms = task.forms
    exclusion = Exclusion(forms, value)
    is_hopeful = sum(root.status == UNDECIDED for root in earlier) < MOST_LONG_TRIES
    suspects = exclusion.suspects(MOST_BOXES / (1 if is_hopeful else 100), task.progress)
    few, many = (vectors.starts(count, forms.size, task.rng) for count in STARTS)
    for starts in chain([few], suspects, [many]):
        if exclusion.is_proved or task.progress.stopped:
            break
        if len(found := vectors.eigenpairs(forms, starts, value).vectors):
            unsigned = vectors.eigenpairs(forms, np.abs(found), value).vectors
            return max([*found, *unsigned], key=_has_one_sign)
    return NONE if exclusion.is_proved else UNDECIDED


def _by_lapack(task: Task) -> Callable[[float], Floats | str]:
    """Every root of a symmetric matrix has a real eigenvector."""
    size = len(task.exact)
    rows = [[form.get((j,), 0) / task.unit for j in range(size)] for form in task.exact]
    matrix = np.array(rows, float)
    values, columns = np.linalg.eigh(matrix)

    def vector_for(value: float) -> Floats:
        x = columns[:, np.abs(values - value).argmin()]
        is_as_good = np.allclose(matrix @ np.abs(x), value * np.abs(x), rtol=1e-10, atol=1e-15)
        return np.abs(x) if is_as_good else x

    return vector_for


def _has_one_sign(x: Floats) -> bool:
    return bool(x.min() >= 0 or x.max() <= 0)
