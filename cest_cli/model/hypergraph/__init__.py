"""The immutable hypergraph, its structure, and the generated families."""
