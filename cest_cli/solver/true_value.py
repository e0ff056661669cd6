"""The extreme behind a result, as a value that can be narrowed, compared and named exactly."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from cest_cli.checker.roots import Root
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.proofs.bounds.by_component import NOT_UNIQUE
from cest_cli.proofs.bounds.theorems import apply_theorems
from cest_cli.proofs.exact.value import Allowance, Lazy, Value
from cest_cli.runtime.words import Json, Status
from cest_cli.search.run import Stop
from cest_cli.solver.conclusion import presentable
from cest_cli.solver.conventions import support_of
from cest_cli.solver.result import Result

if TYPE_CHECKING:  # Most results are never sharpened, and do not wait for these.
    from cest_cli.proofs.exact.searched import Searched
    from cest_cli.proofs.exact.settled import Settled


class TrueValue(Lazy):
    def __init__(self, result: Result, whole: Analysis | None, theorems: ComponentBounds) -> None:
        """The result must have both bounds. A general tensor has no analysis."""
        lower, upper, _ = result.bounds
        assert lower is not None and upper is not None and result._proof is not None
        super().__init__(Fraction(lower), Fraction(upper), self._best_route)
        self._result = result
        self._proof = result._proof
        self.graph = result._proof.source
        self._whole = whole
        self._theorems = theorems
        self._searched: Searched | None = None
        self.settled: Settled | None = None
        """The value as a Perron vector or a matrix gives it, once that has been asked for."""

    @property
    def is_searched(self) -> bool:
        """Whether no theorem settles it, so that its bounds may never meet exactly."""
        order = self.graph.order
        is_below_order = self._result.problem.eig.exponent(order) < order
        return self._whole is None or is_below_order or bool(self._theorems.unsettled.any())

    def certificate(self, effort: Allowance, *, is_precise: bool) -> Json | None:
        """Return the best certificate that there is.

        With `is_precise`, its bounds are as close as these.
        """
        from cest_cli.proofs.certificates.confirming import first_that_holds

        return first_that_holds(self._certificates(effort, is_precise))

    def _certificates(self, effort: Allowance, is_precise: bool) -> Iterator[Json | None]:
        searched = self._searched and self._searched.certificate
        if searched and "exact" in searched:
            yield searched
        if self.settled:
            yield from self.settled.certificates(effort, is_precise=is_precise)
        if searched and "exact" not in searched:
            yield searched
        yield self._result._unconfirmed_certificate()

    def on_the_witness(self, result: Result) -> Result:
        """Return the result with the rational vector that attains the exact value, if one has been
        proved to.
        """
        if self._searched is None or (witness := self._searched.exact_witness) is None:
            return result
        proof = self._proof
        vector = np.zeros(len(result.vector))
        largest = max(map(abs, witness.values()))
        vector[list(witness)] = [entry / largest for entry in witness.values()]
        problem = replace(proof.problem, end=result.problem.end)
        tensor = Tensor(proof.graph, problem, Backend("scipy"))
        vector, _, residual = presentable(tensor, vector, result.settings.tol)
        if not residual <= result.settings.tol:
            return result
        return replace(
            result,
            eigenvalue=float(self.lower),
            vector=vector,
            residual=residual,
            status=Status.BEST_FOUND,
            stop=Stop.CONVERGED,
            support=support_of(problem, proof.source, vector),
            _logs=None,
        )

    def on_the_winner(self, result: Result) -> Result:
        """Doubles may have taken a component for the best that lies just behind another."""
        if self.settled is None or self._whole is None:
            return result
        winners = self.settled.winning_components
        if len(winners) == 1:
            result = replace(result, notes=tuple(n for n in result.notes if n != NOT_UNIQUE))
        if self._whole.components.of_vertex[np.abs(result.vector).argmax()] in winners:
            return result
        problem = result.problem
        part, vertices = self._whole.part(winners[0])
        vector = np.zeros(len(result.vector))
        vector[vertices] = apply_theorems(part, problem).bound.vector
        tensor = Tensor(self._whole.graph, problem, self._whole.backend)
        vector, _, residual = presentable(tensor, vector, result.settings.tol)
        if not residual <= result.settings.tol:
            return result
        return replace(result, vector=vector, residual=residual)

    def _best_route(self) -> Value:
        problem = self._result.problem
        if self._whole is not None and problem.coupling and not self.is_searched:
            from cest_cli.proofs.exact.settled import settled_value

            attained = self.lower if problem.sign > 0 else -self.upper
            self.settled = settled_value(self._whole, self._theorems, self._proof, attained)
        return self.settled or self._by_search()

    def _by_search(self) -> "Searched":
        from cest_cli.proofs.exact.searched import Searched

        result = self._result
        self._searched = self._searched or Searched(
            self.lower,
            self.upper,
            self._proof,
            result.vector,
            result._unconfirmed_certificate,
            may_search=self.is_searched and result.settings.proof_time != 0,
        )
        return self._searched

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        """With edges of several sizes, only a rational Perron vector gives an exact value."""
        root = super()._root(effort, most_degree)
        if root is None and not self.graph.uniform:
            return self._by_search().root(effort)
        return root
