"""From the best run and a bound to the result."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from cest_cli.model.hypergraph.edge_set import largest_components
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.bound import UNDERFLOW, Bound
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.words import Status
from cest_cli.search.job import Job
from cest_cli.search.run import Run, Stop
from cest_cli.search.run_log import Found, RunLog
from cest_cli.solver.conventions import conventions_of, support_of
from cest_cli.solver.instance import Instance, in_users_units
from cest_cli.solver.result import Bounds, Result, Summary
from cest_cli.solver.status import MEET, status_of

NO_DIGIT = 0.1
"""Bounds that lie this share of the value apart leave even its first digit open."""
DENOMINATOR_ERRORS = 64
"""A generous count of the rounding errors in B x^k, for each of its k factors."""


def conclude(instance: Instance, job: Job, log: RunLog, bound: Bound | None) -> Result:
    """Judge the best vector afresh. Only a theorem's exact value outranks what is measured."""
    problem = job.problem
    best = log.best
    if best is None or best.vector is None:
        raise UsageError(
            f"Every run of {option('--method', job.settings.method)} overflowed. Use "
            f"{option('--method', 'auto')}."
        )
    if bound is not None and bound.exact and bound.value and not instance.is_exact:
        padding = problem.sign * instance.whole.rounding * abs(bound.value)
        bound = replace(bound, value=bound.value + padding, exact=False)
    tensor = Tensor(instance.graph, problem, instance.whole.backend)
    vector, value, residual = presentable(tensor, best.vector, job.settings.tol)
    value, attained = _padded(instance, tensor, vector, value, bound)
    has_converged = residual <= job.settings.tol
    status = status_of(
        attained,
        None if bound is None else bound.value,
        instance.tolerance(problem),
        is_eigenpair=has_converged,
    )

    eigenvalue = in_users_units(value, instance.unit)
    bounds = _bounds(problem, instance.unit, attained, bound)
    warnings = []
    if bound is not None and _has_no_digit(tensor, value, abs(bound.value - attained)):
        warnings.append(
            "No digit of the eigenvalue is certain, since it is so far below the mean edge weight. "
            f"The true value lies in {bounds.interval(3)}."
        )
    return Result(
        eigenvalue=eigenvalue,
        vector=vector,
        vertices=instance.graph.labels,
        status=status,
        stop=Stop.CONVERGED if has_converged else best.stop.unconverged,
        bounds=bounds,
        residual=residual,
        found=_found(log, best, instance.unit, eigenvalue, residual),
        runs=log.runs,
        iterations=log.iterations,
        evaluations=log.evaluations,
        seconds=0.0,
        notes=(*warnings, *_notes(instance, log, bound, status)),
        warnings=(*instance.graph.doubts, *warnings),
        problem=problem,
        settings=replace(job.settings, backend=job.backend.name),
        conventions=conventions_of(problem, tensor.order, eigenvalue),
        support=support_of(problem, instance.given, vector),
        _hypergraph=Summary.of(instance.whole.components),
        _history=best.history,
        _logs=bound.logs if bound and bound.vector is best.vector else None,
    )


def presentable(tensor: Tensor, x: Floats, tol: float) -> tuple[Floats, float, float]:
    """Return the unit vector with the signs that people expect, its eigenvalue and its residual."""
    problem = tensor.problem
    x = problem.eig.normalised(x)
    if tensor.order % 2 == 0 or problem.eig.changes_sign(tensor.order):
        x *= np.sign(x[np.abs(x).argmax()])
    x += 0.0  # No negative zeros.
    value, residual = tensor.measure(x)
    if problem.is_nonnegative and not problem.is_mirror_at(tensor.order) and x.min() < 0:
        # |x| is at least as good, but a lesser eigenvector may not stay one without its signs.
        positive_part = problem.eig.normalised(np.maximum(x, 0)) if x.max() > 0 else -x
        for plain in np.abs(x), positive_part:
            own_value, own_residual = tensor.measure(plain)
            if own_residual <= max(tol, residual) and abs(own_value - value) <= MEET * abs(value):
                return plain + 0.0, own_value, own_residual
    return x, value, residual


def _padded(
    instance: Instance, tensor: Tensor, vector: Floats, value: float, bound: Bound | None
) -> tuple[float, float]:
    """Return the value to report, and one that the vector attains in spite of rounding."""
    if bound is not None and bound.exact:
        return bound.value, bound.value
    sign = tensor.problem.sign
    error = rounding_at(instance, tensor, vector, value)
    if bound is not None and sign * (value - bound.value) > 0:
        if abs(value - bound.value) > error:  # Rounding may turn a zero into −1e-17.
            raise AssertionError(f"the quotient {value!r} lies beyond the bound {bound!r}")
        value = bound.value
    return value, value - sign * error


def rounding_at(instance: Instance, tensor: Tensor, vector: Floats, value: float) -> float:
    """Return a bound on the error of the computed quotient: each term's, times their total size."""
    terms = instance.whole.rounding * tensor.magnitude(vector)
    return terms + DENOMINATOR_ERRORS * tensor.order * EPSILON * abs(value) + UNDERFLOW


def _bounds(problem: Problem, unit: float, attained: float, bound: Bound | None) -> Bounds:
    """Return the bounds in the user's unit of weight, each rounded away from the other."""
    outward = Rounding.UP if problem.sign > 0 else Rounding.DOWN
    own = in_users_units(attained, unit, outward.opposite)
    other = None if bound is None else in_users_units(bound.value, unit, outward)
    reason = bound.reason if bound else "only --method auto looks for the other bound"
    return Bounds(own, other, reason) if problem.sign > 0 else Bounds(other, own, reason)


def _has_no_digit(tensor: Tensor, value: float, width: float) -> bool:
    """Tell whether the bounds meet only because the value is far below the mean weight."""
    return NO_DIGIT * abs(value) < width <= MEET * tensor.problem.scale(value, tensor.order)


def _found(
    log: RunLog, best: Run, unit: float, eigenvalue: float, residual: float
) -> tuple[Found, ...]:
    """Return the eigenvalues that the runs reached, headed by the one that is reported."""
    found = log.found(unit)
    if found and log.same(found[0].eigenvalue / unit, best.value):
        return found[0]._replace(eigenvalue=eigenvalue, residual=residual), *found[1:]
    return Found(eigenvalue, 0, best.iterations, residual), *found


def _notes(instance: Instance, log: RunLog, bound: Bound | None, status: Status) -> list[str]:
    assert log.best is not None and log.best.vector is not None
    vector = log.best.vector
    components = instance.whole.components
    progress = instance.whole.progress
    theorem = bound if bound and bound.vector is vector else None
    notes = list(theorem.notes) if theorem else []
    if len(log.optima) > 1 and not (theorem and theorem.has_other_vectors):
        notes.append(
            "The eigenvector is not unique: runs reached this eigenvalue with vectors that differ "
            "by more than signs."
        )
    noun = "hypergraph" if instance.is_hypergraph else "tensor"
    if components.count > 1 and (empty := np.sum(components.maxima(np.abs(vector)) == 0)):
        notes.append(
            f"The {noun} has {components.count} components. "
            f"The eigenvector is zero on {empty} of them."
        )
    if _is_zero_on_a_stray_component(instance, log):
        notes.append(
            Message(
                "The minimum of 0 comes from a component that is not the largest. "
                f"{option('--largest-component')} leaves those out."
            )
        )
    if progress.stopped and status is not Status.PROVED:
        cause = "Stopped at the time limit." if progress.timed_out else "Interrupted."
        if progress.failure:
            cause = progress.failure.message.template
        notes.append(Message(f"{cause} This is the best result so far."))
    return notes


def _is_zero_on_a_stray_component(instance: Instance, log: RunLog) -> bool:
    components = instance.whole.components
    best = log.best
    assert best is not None and best.vector is not None
    is_zero = log.problem.sign < 0 and abs(best.value) <= MEET**2
    if not (is_zero and instance.is_hypergraph and components.count > 1):
        return False
    (largest,) = largest_components(components.of_vertex, components.of_edge)
    return not best.vector[components.of_vertex == largest].any()


def as_asked(result: Result, problem: Problem, order: int) -> Result:
    """Return the result of the problem that was asked, from that of the one that was solved."""
    if result.problem.end is not problem.end:
        result = _mirrored(result)
    if problem.is_lagrangian:
        result = _as_lagrangian(result, order)
    return replace(result, problem=problem)


def _mirrored(result: Result) -> Result:
    """Return, at odd order, the result for Z min from that for Z max."""
    lower, upper = (None if bound is None else -bound for bound in result.bounds[:2])
    return replace(
        result,
        eigenvalue=-result.eigenvalue + 0.0,
        vector=-result.vector + 0.0,
        bounds=Bounds(upper, lower, f"by symmetry with Z max, {result.bounds.reason}"),
        found=tuple(found._replace(eigenvalue=-found.eigenvalue + 0.0) for found in result.found),
    )


def _as_lagrangian(result: Result, order: int) -> Result:
    """Return the Lagrangian from the result at p = 1, which is k times as large."""
    lower, upper, reason = result.bounds
    if lower is not None:
        lower = Rounding.DOWN.of(Fraction(lower) / order)
    if upper is not None:
        upper = Rounding.UP.of(Fraction(upper) / order)
    return replace(
        result,
        eigenvalue=result.eigenvalue / order,
        bounds=Bounds(lower, upper, reason),
        found=tuple(found._replace(eigenvalue=found.eigenvalue / order) for found in result.found),
    )
