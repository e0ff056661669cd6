"""Hypergraphs that take one line each, as generators print them."""
