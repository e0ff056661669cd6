"""The analytic connectivity."""

from typing import Any

from cest_cli.api.arguments import as_hypergraph, as_reading, delivered
from cest_cli.model.settings import Settings
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.runtime.progress import current_progress
from cest_cli.tasks.connectivity.result import Connectivity, connectivity_of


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
    """Compute the analytic connectivity, which is 0 exactly when the hypergraph is disconnected.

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
        **options: The keywords of `read`.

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
    settings = Settings(time_limit=time_limit, proof_time=proof_time, backend=backend, jobs=jobs)
    requested = RequestedOutputs(digits, gates=gates_of(at_most, at_least))
    graph = as_hypergraph("connectivity", hypergraph, as_reading("connectivity", options))
    progress = current_progress()
    return delivered(connectivity_of(graph, settings, requested, progress), progress)
