"""Facts about a hypergraph's structure."""

from typing import Any

from cest_cli.api.arguments import as_reading, as_subject, of_any_sizes
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.messages import PythonMessage
from cest_cli.runtime.progress import current_progress
from cest_cli.tasks.structure import Structure, structure_of


def info(hypergraph: Any, **options: Any) -> Structure:
    """Return the counts, edge sizes, weighted degrees and components, and test odd-bipartiteness.

    Args:
        hypergraph: As for `solve`. Its edges may differ in size.
        **options: The keywords of `read`.

    Returns:
        The `Structure`, which has the fields that `cest info --json` prints.

    References:
        Hu and Qi, The eigenvectors associated with the zero eigenvalues of the Laplacian and
        signless Laplacian tensors of a uniform hypergraph, 2014.

    Example:
        >>> facts = info([(1, 2, 3, 4), (4, 5, 6, 7)])
        >>> facts["max_degree"], facts["odd_bipartite"]
        (2, True)
    """
    reading = as_reading("info", options)
    is_tensor = isinstance(hypergraph, SymmetricTensor) or reading.as_tensor
    graph = (as_subject if is_tensor else of_any_sizes)("info", hypergraph, reading)
    facts = structure_of(graph, current_progress())
    return Structure(facts, notes=list(map(PythonMessage, facts.notes)))
