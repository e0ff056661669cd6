"""Any symmetric tensor: its type, and the ways to give one.

It shares its arrays, and so the kernels, with a hypergraph. But it is no `Hypergraph`, since its
terms repeat indices and have either sign, and no theorem about hypergraphs may take it.
"""
