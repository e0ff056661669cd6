"""Exact checking of a certificate, in whole numbers and fractions.

It needs only Python's standard library, so a copy of this folder works by itself:

    python3 -m checker proof.json

It believes nothing in the file, and uses no code of what found the bounds. Read `claim`, then
`whole` and `extremes`, and then the file of the kind of part that matters to you.
`docs/certificates.md` is the specification.
"""
