"""The hypergraph that users hold. Its constructor needs the readers, which lie above the model."""

from dataclasses import fields
from typing import Any, Self

from numpy.typing import ArrayLike

from cest_cli.api.arguments import as_any_hypergraph, as_reading, with_keywords
from cest_cli.model.hypergraph import model


class Hypergraph(model.Hypergraph):
    """An immutable set of weighted edges. Get one from `read`, `from_edges` or `families`."""

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        weights: ArrayLike | None = None,
        *,
        order: int | None = None,
        mixed: bool = False,
        **options: Any,
    ) -> Self:
        """Return the hypergraph with these edges.

        Args:
            edges: An m × k array or any iterable of edges, whose vertices are whole numbers or
                text. Also a hypergraph of XGI, HyperNetX or Hypergraphx, a NetworkX graph or its
                `edges`, which bring their own weights. A frame is read as `read` reads it.
            weights: A number for each edge, not negative. Those of repeated edges add up.
            order: Keep the edges of this size.
            mixed: Keep every size, up to `order` if it is given, in the tensor of Banerjee, Char
                and Mondal (Spectra of general hypergraphs, 2017).
            **options: The other keywords of `read`, such as `duplicates`.

        Returns:
            The hypergraph. Its `notes` list whatever was dropped or merged.

        Example:
            >>> Hypergraph.from_edges([("a", "b", "c"), ("c", "d", "e")], weights=[1, 2])
            <Hypergraph: 5 vertices, 2 edges>
        """
        reading = as_reading("from_edges", {"order": order, "mixed": mixed, **options})
        return cls._of(as_any_hypergraph("from_edges", edges, reading, weights))

    @classmethod
    def _of(cls, graph: model.Hypergraph) -> Self:
        return with_keywords(cls(**{own.name: getattr(graph, own.name) for own in fields(graph)}))
