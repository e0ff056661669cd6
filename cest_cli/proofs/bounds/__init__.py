"""Bounds that no vector can pass: one theorem a file, combined in `theorems`.

`docs/bounds.md` has the proofs. To treat both ends alike, a value times the problem's sign is
called its *signed objective*, and a bound times that sign an *upper bound*.
"""
