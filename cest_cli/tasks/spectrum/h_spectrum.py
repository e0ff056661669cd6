"""The H-eigenvalues: the real roots of the characteristic polynomial that have real vectors."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, chain, islice
from typing import Any, NamedTuple

import numpy as np

from cest_cli.checker.roots import Root
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.workers.processes import Processes
from cest_cli.tasks.spectrum import vectors
from cest_cli.tasks.spectrum.exclusion import Exclusion
from cest_cli.tasks.spectrum.polynomial import Factors, characteristic
from cest_cli.tasks.spectrum.refining import refined
from cest_cli.tasks.spectrum.result import Eigenpair, Factor, OtherRoot
from cest_cli.tasks.spectrum.roots import FAR_BITS, as_exact, narrowed, real_roots, set_apart
from cest_cli.tasks.spectrum.spelling import spelled_factors
from cest_cli.tasks.spectrum.task import STOPPED, Task, in_doubles

NONE = "no real eigenvector"
UNDECIDED = "undecided"

STARTS = 100, 1000
"""A root gets the first many starts, and the second if bisection decides nothing."""
MOST_BOXES = 2e6
"""One root gets so many boxes, which take some seconds."""
MOST_REFINED = 24
SPARE_BITS = 60
NEGLIGIBLE = 1e-14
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


class _RealRoot(NamedTuple):
    root: Root
    multiplicity: int
    bits: int
    """No other root lies within 2^−bits of the task's unit."""

    @property
    def value(self) -> Fraction:
        return (self.root.lower + self.root.upper) / 2


class _Found(NamedTuple):
    vector: Floats
    is_nonnegative: bool


def _sorted_out(task: Task, factors: Factors) -> tuple[list[Eigenpair], list[OtherRoot]]:
    task.progress.begin("Finding roots")
    roots = []
    for factor, multiplicity in factors.items():
        for each in real_roots(factor):
            narrow, bits = set_apart(each, factors, task.unit)
            roots.append(_RealRoot(narrow, multiplicity, bits))
    roots.sort(key=lambda root: -root.value)
    task.progress.begin("Finding vectors", len(roots))
    pairs: list[Eigenpair] = []
    others: list[OtherRoot] = []
    findings = (_by_lapack if task.graph.order == 2 else _by_search)(task, roots)
    for root, found in zip(roots, findings, strict=True):
        known = {"exact": as_exact(root.root), "multiplicity": root.multiplicity}
        if isinstance(found, str):
            others.append(OtherRoot(eigenvalue=in_doubles(root.value), **known, status=found))
        else:
            known["nonnegative"] = found.is_nonnegative
            pairs.append(task.pair(root.value, found.vector, **known))
        task.progress.done += 1
    return pairs, others


def _by_search(task: Task, roots: list[_RealRoot]) -> Iterator[_Found | str]:
    undecided = 0
    for root in roots:
        found = _searched(task, root, MOST_BOXES / (1 if undecided < MOST_LONG_TRIES else 100))
        undecided += isinstance(found, str) and found == UNDECIDED
        yield found


def _searched(task: Task, root: _RealRoot, boxes: float) -> _Found | str:
    """Return a real eigenvector, a nonnegative one if possible, or else the root's status."""
    forms = task.forms
    value = float(root.value / task.unit)
    exclusion = Exclusion(forms, value)
    descend = partial(vectors.eigenpairs, forms, value=value, tries_all=root.bits > FAR_BITS)
    few, many = (vectors.starts(count, forms.size, task.rng) for count in STARTS)
    for starts in chain([few], exclusion.suspects(boxes, task.progress), [many]):
        if exclusion.is_proved or task.progress.stopped:
            break
        if len(found := descend(starts).vectors):
            unsigned = descend(np.abs(found)).vectors
            if (own := _its_own(task, root, [*found, *unsigned])) is not None:
                return _Found(own, _has_one_sign(own))
            if root.multiplicity == 1:  # It has a real vector, which doubles cannot tell from this.
                return _Found(found[0], False)
            if starts is not few:  # No box can be ruled out beside another root's vector.
                break
    return NONE if exclusion.is_proved else UNDECIDED


def _its_own(task: Task, root: _RealRoot, found: list[Floats]) -> Floats | None:
    """Return one of these vectors that belongs to this root, and not just to one close by."""
    found = sorted(found, key=_has_one_sign, reverse=True)
    if root.bits == FAR_BITS:
        return found[0]
    bits = 2 * root.bits + SPARE_BITS
    size = min(task.unit, abs(root.value)) or task.unit
    value = narrowed(root.root, size / 2 ** (2 * bits)).lower
    kinds = {
        np.round(x * np.sign(x[x != 0][0]), 2).tobytes() + (x == 0).tobytes(): x for x in found
    }
    for x in islice(kinds.values(), MOST_REFINED):
        if (
            own := refined(task.exact, task.graph.order, value, x, bits, task.progress)
        ) is not None:
            return own
    return None


def _by_lapack(task: Task, roots: list[_RealRoot]) -> Iterator[_Found | str]:
    """Every root of a symmetric matrix has as many real eigenvectors as its multiplicity."""
    size = len(task.exact)
    rows = [[form.get((j,), 0) / task.unit for j in range(size)] for form in task.exact]
    matrix = np.array(rows, float)
    columns = np.linalg.eigh(matrix)[1].T[::-1]
    for root, first in zip(
        roots, accumulate((r.multiplicity for r in roots), initial=0), strict=False
    ):
        x = columns[first]
        plain = np.where(np.abs(x) > NEGLIGIBLE, np.abs(x), 0.0)
        errors = matrix @ plain - float(root.value / task.unit) * plain
        own = _its_own(task, root, [plain]) if np.abs(errors).max() < 100 * NEGLIGIBLE else None
        yield _Found(own, True) if own is not None and _has_one_sign(own) else _Found(x, False)


def _has_one_sign(x: Floats) -> bool:
    return bool(x.min() >= 0 or x.max() <= 0)
