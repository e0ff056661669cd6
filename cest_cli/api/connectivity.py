"""The analytic connectivity."""

from typing import Any

from cest_cli.api.arguments import as_hypergraph, working
from cest_cli.model.hypergraph.model import with_light_loops
from cest_cli.model.settings import Settings
from cest_cli.model.tensors.backend import Backend, with_fallback, work_of
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.proofs.exact.wishes import Wishes
from cest_cli.solver.instance import Instance
from cest_cli.tasks.connectivity.result import Connectivity, connectivity_of
from cest_cli.tasks.connectivity.true_value import HeldValues

PRODUCTS_PER_VERTEX = 1 / 8
"""A guess, by which `--backend auto` chooses. NumPy takes many vertices in one product."""


def connectivity(
    hypergraph: Any,
    *,
    digits: int | None = None,
    at_most: Limits = None,
    at_least: Limits = None,
    time_limit: float | None = None,
    proof_time: float | None = None,
    backend: str = Settings.backend,
    jobs: int | None = None,
    **options: Any,
) -> Connectivity:
    """The analytic connectivity, which is 0 exactly when the hypergraph is disconnected.

    It is the least L x^k over x ≥ 0 with Σ x_i^k = 1 and some entry 0.

    Args:
        hypergraph: As for `solve`.
        digits: As for `solve`.
        at_most: As for `solve`.
        at_least: As for `solve`.
        time_limit: Seconds until the best result so far is returned, unproved.
        proof_time: Seconds to work on the digits and the gates.
        backend: As for `solve`.
        jobs: As for `solve`.
        **options: The keywords of `read`, for a frame or a list of edges.

    Returns:
        An object with `connectivity`, the `vertex` that is held at 0, `status`, `bounds`, `vector`,
        `vertices`, `digits`, `gates`, `certificate` and `to_dict()`.

    References:
        Qi, H⁺-eigenvalues of Laplacian and signless Laplacian tensors, 2014.

    Example:
        >>> from cest_cli import families
        >>> round(connectivity(families.complete(3, 6)).connectivity, 9)
        4.0
    """
    settings = Settings.among(locals())
    wishes = Wishes(digits, gates=gates_of(at_most, at_least))
    source = as_hypergraph("connectivity", hypergraph, options)
    graph = with_light_loops(source)
    work = work_of(graph) * graph.vertex_count * PRODUCTS_PER_VERTEX
    chosen = Backend.choose(backend, settings.threads, work)
    results = list[Connectivity]()
    with working(settings, results) as (pool, watch):
        watch.allow(settings.time_limit)

        def with_backend(backend: Backend) -> Connectivity:
            values = HeldValues(source, Instance(graph, backend, settings.tol, watch))
            return connectivity_of(values, pool, wishes, settings.proof_time)

        results.append(with_fallback(with_backend, chosen))
    return results[0]
