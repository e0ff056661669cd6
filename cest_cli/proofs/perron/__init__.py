"""Positive fixed points, on which the bounds of Collatz and Wielandt and of Hölder rest.

`iteration` is for one connected hypergraph at p = k, with `anderson` and `noda` to speed it up.
`grouped` takes a plain step on many at once, and `balance` converges above p = k. `shifted_power`
and `node_edge` are for rankings. `tails` settles the entries that are too small for any of them.
"""
