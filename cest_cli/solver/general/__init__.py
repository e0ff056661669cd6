"""The plan for a general symmetric tensor. It shares the methods and the sums of squares.

`theorems` has the few bounds that need no sets and no positive weights, `search` finds vectors,
and `solver` is the outline.
"""
