"""What `spectrum` returns, and its JSON."""

from dataclasses import dataclass, field
from typing import Any

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.exact.requested import Exact
from cest_cli.runtime.phrases import first_few
from cest_cli.runtime.records import ByKey, Record, plain
from cest_cli.runtime.words import SCHEMA, Json
from cest_cli.solver.result import Summary
from cest_cli.tasks.spectrum.roots import complex_roots


class Eigenpair(Record):
    """A real eigenvalue with a real eigenvector."""

    eigenvalue: float
    """The eigenvalue in double precision."""
    vector: list[float]
    """The eigenvector has unit 2-norm, and is in the order of `vertices`."""
    residual: float
    """How far the vector is from an eigenvector, free of scale."""
    exact: Exact
    """For H, the eigenvalue as an algebraic number."""
    multiplicity: int
    """For H, its multiplicity as a root of the characteristic polynomial."""
    nonnegative: bool
    """For H, whether an eigenvector with no negative entry was found. It is then the one given."""


class OtherRoot(Record):
    """A real root of the characteristic polynomial for which no real eigenvector is known."""

    eigenvalue: float
    """The root in double precision."""
    exact: Exact
    """The root as an algebraic number."""
    multiplicity: int
    """Its multiplicity as a root."""
    status: str
    """This is "no real eigenvector" if that is proved, and otherwise "undecided"."""


class Factor(Record):
    """An irreducible factor of the characteristic polynomial."""

    coefficients: list[int]
    """The coefficients are whole numbers, highest first, with a positive lead."""
    multiplicity: int
    """The power of the factor."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Spectrum(ByKey):
    """What `spectrum` returns."""

    eigenvalues: list[Eigenpair]
    """The real eigenvalues that have real eigenvectors, the largest first."""
    complete: bool
    """Whether no other real eigenvalue exists, by proof."""
    reason: str
    """Why the list is complete, or why that is not proved."""
    other_roots: list[OtherRoot] = field(default_factory=list)
    """For H, the other real roots of the characteristic polynomial."""
    polynomial: list[Factor] | None = None
    """The characteristic polynomial, up to a constant. None for Z, or after a stop."""
    polynomial_text: str | None = None
    """The monic polynomial, as an author would write it."""
    polynomial_latex: str | None = None
    """That text in LaTeX."""
    vertices: list[Any]
    """The label of each entry of a vector."""
    problem: Problem
    """The tensor and the kind of eigenvalue. Its `end` has no meaning here."""
    seconds: float
    """The time that the work took, without reading."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""
    warnings: tuple[str, ...]
    """These are the notes that put the eigenvalues themselves in doubt."""
    _complex: list[complex] = field(default_factory=list)
    """For Z, these are the eigenvalues that are not real, as far as they are proved."""
    _hypergraph: Summary

    def __repr__(self) -> str:
        values = first_few([f"{pair.eigenvalue:.6g}" for pair in self.eigenvalues], 8)
        return f"<Spectrum: {values}; {'complete' if self.complete else 'not proved complete'}>"

    def _not_real(self) -> list[tuple[complex, int]]:
        """Return the eigenvalues that are not real, with their multiplicities."""
        if self.polynomial is None:
            return [(value, 1) for value in self._complex]
        return [(z, f.multiplicity) for f in self.polynomial for z in complex_roots(f.coefficients)]

    def to_dict(self) -> Json:
        """Return the object that `cest spectrum --json` prints."""
        counts, reading = self._hypergraph
        problem = {name: value for name, value in self.problem.to_dict().items() if name != "end"}
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        seconds = {"read": reading.seconds, "solve": self.seconds}
        own = {"hypergraph": counts, **fields, "problem": problem, "seconds": seconds}
        return plain({"schema": SCHEMA, **own})
