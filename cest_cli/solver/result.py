"""What `solve` returns, and its JSON. Fields may be added there, and never changed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import NDArray

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import Reading
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.proofs.bounds.evidence import Proof
from cest_cli.proofs.certificates.deferred import Deferred
from cest_cli.proofs.exact.gates import GateResult
from cest_cli.proofs.exact.requested import Exact
from cest_cli.runtime.arrays import Floats, largest_entries
from cest_cli.runtime.extras import pandas
from cest_cli.runtime.records import ByKey, field_of, plain
from cest_cli.runtime.words import SCHEMA, Json, Status
from cest_cli.search.run import Stop
from cest_cli.search.run_log import Found
from cest_cli.solver.conventions import Conventions, Support
from cest_cli.version import __version__

FEW_RUNS = 2
"""If no more runs than this reached the best value, the result says so."""


def is_rare(status: str, hits: int, runs: int) -> bool:
    """Tell whether hardly any run reached the best value, so that more runs may beat it."""
    return status == Status.BEST_FOUND and 0 < hits <= min(FEW_RUNS, runs - 1)


class Bounds(NamedTuple):
    """The true extreme lies between these. Named methods give only the one that is attained."""

    lower: float | None
    """No extreme lies below this. It is None if that is unknown."""
    upper: float | None
    """No extreme lies above this. It is None if that is unknown."""
    reason: str
    """The theorem or the method behind the bound that no vector can pass."""

    def __getitem__(self, key: Any) -> Any:
        return field_of(self, key)

    def interval(self, digits: int) -> str:
        """Return the interval as text, rounded outward so that it still holds."""
        assert self.lower is not None and self.upper is not None
        lower = Context(digits, ROUND_FLOOR).create_decimal_from_float(self.lower)
        upper = Context(digits, ROUND_CEILING).create_decimal_from_float(self.upper)
        return f"[{float(lower):.{digits}g}, {float(upper):.{digits}g}]"


class Summary(NamedTuple):
    """What a result keeps of its hypergraph."""

    counts: Json
    reading: Reading

    @classmethod
    def of(cls, components: Components[Any]) -> Summary:
        graph = components.graph
        counts = {"vertices": graph.vertex_count, "edges": graph.edge_count, "order": graph.order}
        record = {"file": graph.source, **counts, "components": components.count}
        return cls(record, graph._reading or Reading({}, 0.0))


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(ByKey):
    """One extreme eigenvalue, with its eigenvector and all that is known about it."""

    eigenvalue: float
    """The quotient of `vector`, or the nearest double to the true extreme where that is known."""
    vector: Floats = field(repr=False)
    """The eigenvector has unit 2-norm, or p-norm for `p`.

    Its largest entry is positive if it may be.
    """
    vertices: NDArray[Any] = field(repr=False)
    """The label of each entry."""
    status: Status
    """The status equals "proved", "best found" or "not converged"."""
    stop: Stop = field(repr=False)
    """Why the best run ended."""
    bounds: Bounds
    """The interval that holds the true value."""
    residual: float
    """How far the vector is from an eigenvector, free of scale."""
    found: tuple[Found, ...] = field(repr=False)
    """The distinct eigenvalues that the runs reached, the best first."""
    runs: int
    """The number of runs, in which a theorem's vector counts as one."""
    iterations: int
    """The iterations of all runs together."""
    evaluations: int
    """The products T x^(k-1) of all runs together."""
    seconds: float
    """The time that the work took, without reading."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""
    warnings: tuple[str, ...] = field(repr=False)
    """These are the notes that put the eigenvalue itself in doubt."""
    problem: Problem = field(repr=False)
    """The problem that was solved."""
    settings: Settings = field(repr=False)
    """The settings as they were asked for, with the back end that was chosen."""
    conventions: Conventions | None = field(repr=False)
    """For `p`, this is the value in the other conventions of the literature."""
    support: Support | None = field(repr=False)
    """For `p=1`, these are the vertices with positive weights."""
    digits: str | None = field(default=None, repr=False)
    """The true extreme to as many significant digits as were asked for, or as could be proved."""
    exact: Exact | None = field(default=None, repr=False)
    """The value as an algebraic number, if that was asked for and proved."""
    gates: tuple[GateResult, ...] = field(default=(), repr=False)
    """What became of each `at_most` and `at_least`."""
    lacked_time: bool = field(default=False, repr=False)
    """Whether the proof was still gaining when its effort ran out, so that more time may help."""
    _hypergraph: Summary = field(repr=False)
    _history: tuple[float, ...] = field(repr=False)
    """The error after each iteration of the best run, if a plot wanted it."""
    _logs: Floats | None = field(repr=False)
    """These are the logarithms of a positive vector, if some of its entries may have underflowed.
    """
    _start_file: str | None = field(default=None, repr=False)
    _proof: Proof[Any] | None = field(default=None, repr=False)
    _sharp: Deferred | None = field(default=None, repr=False)
    """The certificate, if the bounds are closer than `_proof` shows."""

    def __repr__(self) -> str:
        text = f"{self.problem.name} ≈ {self.eigenvalue:.12g}, {self.status}"
        if self.status is not Status.PROVED and None not in self.bounds:
            text += f", within {self.bounds.interval(6)}"
        if is_rare(self.status, self.found[0].runs, self.runs):
            text += f", by {self.found[0].runs} of {self.runs} runs"
        return f"<Result: {text}>"

    @cached_property
    def certificate(self) -> Json | None:
        """The evidence for both bounds, as `--certificate` writes it and `check` takes it.

        It is built on first use. None if one bound is missing, or has no exact form.
        """
        from cest_cli.proofs.certificates.confirming import first_that_holds

        if self._sharp is not None:
            return self._sharp.record
        return first_that_holds([self._unconfirmed_certificate()])

    def _unconfirmed_certificate(self, is_over: Callable[[], bool] = lambda: False) -> Json | None:
        """Return the evidence in doubles. Writing a long one is given up once `is_over` says so."""
        if self._proof is None:
            return None
        from cest_cli.proofs.certificates.document import document, witness_of

        bound = self.bounds.upper if self.problem.sign > 0 else self.bounds.lower
        assert bound is not None
        bound_of_parts = Fraction(bound) * self.problem.divisor(self._proof.graph.order)
        witness = witness_of(self.vector)
        return document(self._proof, self.problem, bound_of_parts, witness, is_over=is_over)

    def to_series(self) -> Any:
        """Return the vector as a pandas series, by label.

        Example:
            >>> from cest_cli import solve
            >>> solve([("a", "b"), ("b", "c")]).to_series().idxmax()
            'b'
        """
        library = pandas()
        index = library.Index(self.vertices.tolist(), name="vertex")
        return library.Series(self.vector, index, name=self.problem.name, copy=True)

    def to_dict(self, *, top: int | None = None) -> Json:
        """Return the object that `cest solve --json` prints.

        Args:
            top: How many of the vector's largest entries to list, as `--top` does.

        Returns:
            Plain lists, dictionaries, strings and numbers. `vector_file` is None.

        Example:
            >>> from cest_cli import solve
            >>> solve([(1, 2), (2, 3)]).to_dict(top=1)["top"][0]["vertex"]
            2
        """
        counts, reading = self._hypergraph
        record = {
            "schema": SCHEMA,
            "hypergraph": dict(counts),
            "problem": self.problem.to_dict(),
            "eigenvalue": self.eigenvalue,
            "residual": self.residual,
            "status": self.status.value,
            "stop": self.stop.value,
            "bounds": self.bounds._asdict(),
            "digits": self.digits,
            "exact": self.exact,
            "gates": self.gates,
            "lacked_time": self.lacked_time and self.status is not Status.PROVED,
            "found": [found._asdict() for found in self.found],
            "runs": self.runs,
            "iterations": self.iterations,
            "evaluations": self.evaluations,
            "seconds": {"read": reading.seconds, "solve": self.seconds},
            "settings": {
                **asdict(self.settings),
                "start": self._start_file,
                **reading.options,
                "version": __version__,
            },
            "vector_file": None,
            "certificate_file": None,
            "notes": self.notes,
            "warnings": self.warnings,
        }
        extras = {"conventions": self.conventions, "support": self.support}
        record |= {name: value for name, value in extras.items() if value is not None}
        if top:
            chosen = largest_entries(self.vector, top)
            pairs = zip(self.vertices[chosen].tolist(), self.vector[chosen].tolist(), strict=True)
            record["top"] = [{"vertex": vertex, "value": value} for vertex, value in pairs]
        return plain(record)
