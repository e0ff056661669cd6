"""What is solved: a hypergraph or a tensor, a problem, its settings, and T x^(k-1)."""
