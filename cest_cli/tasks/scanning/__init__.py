"""One problem on every line of a stream: bounds for all, searches for some, proofs for a few.

`job` is the way in, and `run` is the outline.
`screening` bounds a whole chunk of lines at once, and `tasks` is the work on
one line that stays open. Where doubles cannot tell two values apart, the `judge` goes on in exact
arithmetic. `standings` orders the lines and decides the winner, the `gatekeeper` decides the gates,
and `result` reports it all. A line's *signed objective* is its value, or minus that with
`--lowest`.
"""
