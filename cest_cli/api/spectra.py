"""`spectrum`."""

from typing import Any

from cest_cli.api.arguments import as_reading, as_subject, delivered
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import about
from cest_cli.runtime.progress import current_progress
from cest_cli.runtime.rationals import Number
from cest_cli.tasks.spectrum.result import Spectrum
from cest_cli.tasks.spectrum.run import spectrum_of


def spectrum(
    hypergraph: Any,
    tensor: str = "adjacency",
    eig: str = "H",
    *,
    alpha: Number | None = None,
    weights: Any = None,
    seed: int = Settings.seed,
    time_limit: float | None = None,
    jobs: int | None = None,
    **options: Any,
) -> Spectrum:
    """Compute all the real eigenvalues of a small hypergraph or tensor, at any order.

    For H it also gives the exact characteristic polynomial. The cost grows exponentially, and a
    subject past the limits raises UsageError.

    Args:
        hypergraph: As for `solve`.
        tensor: As for `solve`.
        eig: "H" or "Z".
        alpha: As for `solve`.
        weights: As for `solve`.
        seed: It fixes the result.
        time_limit: Seconds until what is known so far is returned.
        jobs: As for `solve`.
        **options: The keywords of `read`.

    Returns:
        An object with `eigenvalues`, `complete`, `other_roots`, `polynomial`, `polynomial_text`,
        `polynomial_latex`, `vertices` and `to_dict()`.

    References:
        Cooper and Dutle, Spectra of uniform hypergraphs, 2012. Cartwright and Sturmfels, The number
        of eigenvalues of a tensor, 2013.

    Example:
        >>> found = spectrum([(1, 2, 3)])
        >>> found.polynomial_text, [pair.eigenvalue for pair in found.eigenvalues], found.complete
        ('λ^3 (λ^3 − 1)^3', [1.0, 0.0], True)
    """
    settings = Settings(seed=seed, time_limit=time_limit, jobs=jobs)
    problem = Problem.parse(tensor, eig, alpha=alpha)
    graph = as_subject("spectrum", hypergraph, as_reading("spectrum", options), weights)
    progress = current_progress()
    return delivered(spectrum_of(graph, about(graph, problem), settings, progress), progress)
