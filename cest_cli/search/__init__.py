"""Finding good vectors. `cest_iteration` is the paper's algorithm, and the file to read first.

`cest` drives that iteration from many starts, and `methods` has the algorithms that the paper
compares it with. The default method finds its starts by `annealing` on a hypergraph, and by
`general` on a general tensor. Nothing here proves anything.
"""
