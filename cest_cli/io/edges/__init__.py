"""From edges as they are listed to a hypergraph, by the rules that every format shares."""
