"""Extreme eigenvalues: one, all twelve, or one by every method."""

import os
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from cest_cli.api.arguments import as_subject, as_vector, delivered, split_keywords, with_keywords
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import COMPARE_SECONDS
from cest_cli.model.subjects import about
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.runtime.progress import current_progress
from cest_cli.runtime.rationals import Number
from cest_cli.solver.result import Result
from cest_cli.solver.solver import Solver
from cest_cli.tasks.solving import Comparison, all_extremes, compare_methods


def solve(
    hypergraph: Any,
    tensor: str = "adjacency",
    eig: str = "H",
    end: str = "max",
    *,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    digits: int | None = None,
    exact: bool = False,
    at_most: Limits = None,
    at_least: Limits = None,
    weights: ArrayLike | None = None,
    start: Any = None,
    certificate: bool = False,
    **options: Any,
) -> Result:
    """Compute one extreme eigenvalue of a hypergraph's tensor, with its eigenvector and bounds.

    Args:
        hypergraph: A `Hypergraph`, anything that `Hypergraph.from_edges` takes, or a
            `SymmetricTensor`.
        tensor: "adjacency", "laplacian" or "signless", or "A", "L" or "Q".
        eig: "H" or "Z".
        end: "max" or "min".
        p: In place of `eig`, the p-spectral radius for this p ≥ 1: A's maximum on the p-sphere.
        alpha: In place of `tensor`, α D + (1 − α) A for this α from 0 to 1. It and `p` may be a
            `Fraction`, or text such as "1/3".
        lagrangian: In place of all these, the Lagrangian: 1/k of the value at p = 1.
        digits: Prove so many significant digits, up to 10,000, for `Result.digits`.
        exact: Prove the value as an algebraic number, for `Result.exact`.
        at_most: A number, or an expression such as "5^(1/3)". `Result.gates` tells whether the
            true extreme is proved to be at most that. A list gives several gates.
        at_least: The same from below.
        weights: A number for each edge, in place of any that the hypergraph has.
        start: Where the first run starts: a number for each of `Result.vertices`, a mapping from
            labels, or a vector file. Without `restarts` or `time_limit` it is the only run.
        certificate: Look for the other bound under a named method too. "auto" always has a
            `Result.certificate`.
        **options: The keywords of `read`, such as `order` and `mixed`, and the settings below.

    Settings:
        method: "auto" proves what it can and searches for the rest. "cest", "dense", "power",
            "han" and "nqz" make independent runs and prove nothing.
        restarts: How many runs. The default is 100, and "auto" chooses its own.
        seed: Fixes the result, unless a time limit ends the work.
        time_limit: Seconds until the best result so far is returned. Without `restarts`, runs go
            on until then.
        proof_time: Seconds to work on a proof where no theorem gives one. 0 means theorems only.
            The default is a few seconds' worth, counted in work.
        memory: CEST's L-BFGS pairs. 0 is the Barzilai–Borwein method.
        eta: The line search's sufficient decrease.
        beta: The line search's step factor.
        gamma: The scale of H⁰: "bb1", "bb2", "dai" or "random".
        tol: The residual at which a run has converged.
        xtol: A run has stalled when no entry moves by this much, and `ftol` holds too.
        ftol: The share by which the quotient of a stalled run changes at most.
        max_iter: Iterations of one run.
        backend: "scipy" starts at once, "numba" is compiled, and "auto" chooses by the work.
        jobs: Threads. The default is every core that the process may use.
        scheduler: The address of a Dask scheduler, whose workers then make the runs.

    Returns:
        The `Result`. A run that does not converge is no error, and says so in its `status`.

    Raises:
        CestError: For bad input or settings. A late one holds the best so far in `results`.

    References:
        Chang, Chen and Qi, Computing Eigenvalues of Large Scale Sparse Tensors Arising from a
        Hypergraph, 2016. Ng, Qi and Zhou, Finding the Largest Eigenvalue of a Nonnegative
        Tensor, 2009. For `p`, Chang, Ding, Qi and Yan, arXiv:1703.04275.

    Example:
        >>> result = solve([(1, 2, 3, 4), (4, 5, 6, 7)])
        >>> round(result.eigenvalue**4, 9), result.status
        (2.0, 'proved')
        >>> solve([(1, 2, 3, 4), (4, 5, 6, 7)], exact=True).exact.text
        '2^(1/4)'
    """
    problem = Problem.parse(tensor, eig, end, p, alpha, lagrangian)
    reading, settings = split_keywords("solve", options)
    requested = RequestedOutputs(digits, exact, gates_of(at_most, at_least), certificate)
    graph = as_subject("solve", hypergraph, reading, weights)
    problem = about(graph, problem)
    vector = None if start is None else as_vector("start", start, graph)
    progress = current_progress()
    with settings.open_pool() as pool:
        result = Solver(graph, settings, progress).solve(problem, pool, vector, requested)
    file = os.fspath(start) if isinstance(start, str | os.PathLike) else None
    return delivered(replace(result, _start_file=file), progress)


def extremes(hypergraph: Any, *, weights: ArrayLike | None = None, **options: Any) -> list[Result]:
    """Compute both ends of the H- and Z-spectra of the three tensors.

    Args:
        hypergraph: As for `solve`.
        weights: As for `solve`.
        **options: The keywords of `read`, and the settings of `solve` for each problem.

    Returns:
        Twelve results, or nine at odd order, and up to four of a general tensor. Each names its
        `problem`.

    References:
        Qi, H⁺-eigenvalues of Laplacian and signless Laplacian tensors, 2014, and those of `solve`.

    Example:
        >>> for result in extremes([(1, 2, 3, 4)])[:2]:
        ...     print(result.problem, round(result.eigenvalue, 9))
        adjacency-H-max 1.0
        adjacency-H-min -1.0
    """
    reading, settings = split_keywords("extremes", options)
    graph = as_subject("extremes", hypergraph, reading, weights)
    progress = current_progress()
    with settings.open_pool() as pool:
        results = list(map(with_keywords, all_extremes(graph, settings, pool, progress)))
    progress.raise_failure(results)
    return results


def compare(
    hypergraph: Any,
    tensor: str = "adjacency",
    eig: str = "H",
    end: str = "max",
    *,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    **options: Any,
) -> Comparison:
    """Run every method that applies to one problem, from the same starts.

    Args:
        hypergraph: As for `solve`.
        tensor: As for `solve`.
        eig: As for `solve`.
        end: As for `solve`.
        p: As for `solve`.
        alpha: As for `solve`.
        lagrangian: As for `solve`.
        **options: As for `solve`. Each method gets `restarts` (100) and `time_limit` (120).

    Returns:
        An object with `results`, `skipped`, `reference`, `accuracy(result)` and `to_dict()`.

    References:
        Section 6 of Chang, Chen and Qi, as cited for `solve`.

    Example:
        >>> comparison = compare([(1, 2, 3, 4), (4, 5, 6, 7)], end="min", restarts=2)
        >>> list(comparison.skipped)
        ['nqz']
    """
    problem = Problem.parse(tensor, eig, end, p, alpha, lagrangian)
    reading, settings = split_keywords("compare", {"time_limit": COMPARE_SECONDS} | options)
    graph = as_subject("compare", hypergraph, reading)
    progress = current_progress()
    with settings.open_pool() as pool:
        comparison = compare_methods(graph, about(graph, problem), settings, pool, progress)
    results = list(map(with_keywords, comparison.results))
    reference = results[comparison.results.index(comparison.reference)]
    comparison = replace(comparison, results=results, reference=reference)
    progress.raise_failure([comparison])
    return comparison
