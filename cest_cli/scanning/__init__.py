"""One problem on every line of a stream: bounds for all, searches for some, proofs for a few.

`run` is the outline. `screening` bounds a whole chunk of lines at once, and `tasks` is the work on
one line that stays open. `standings` orders the lines and decides the winner, and `result` reports
it. A line's *merit* is its value, or minus that with `--lowest`.
"""
