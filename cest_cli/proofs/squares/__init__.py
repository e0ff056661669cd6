"""Bounds from sums of squares. `docs/squares.md` has the proof that they hold.

`prover` chooses which piece of the hypergraph to work on, and says why a proof ends. `piece_proof`
is the method on one piece, and `stopping` has the rules by which it moves from step to step.

- A *form* is the two polynomials F and G whose quotient is to be bounded. μ is a bound on it.
- A *layout* says which monomials share a *block*, and so a Gram matrix.
- A *relaxation* is the semidefinite program of one layout. Those of `levels` have every monomial,
  and those of `cores` only some.
- A *point* lists the entries of all the Gram matrices. Any point proves some μ.
- `facial_reduction` looks for a point with μ held fixed, and `douglas_rachford` for the least μ of
  a relaxation.
"""
