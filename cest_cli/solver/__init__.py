"""From a problem to a result, for a hypergraph and a general tensor alike.

`solver` is the way in. `plan` is the page to read: theorems, then a search, then sums of squares.
`status` decides what counts as proved, and `conclusion` makes the `result`. `sharpening` goes on
in exact arithmetic where digits, an exact value or gates are requested.
"""
