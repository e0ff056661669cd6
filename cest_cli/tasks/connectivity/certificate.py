"""The evidence for the connectivity: a positive vector for each vertex that is held at 0."""

from fractions import Fraction

import numpy as np

from cest_cli.proofs.certificates import records
from cest_cli.proofs.certificates.confirming import first_that_holds
from cest_cli.proofs.certificates.document import integers_of, witness_of, witness_record
from cest_cli.proofs.exact.value import Allowance, Lazy, Value, bits_in, outward
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.words import Json
from cest_cli.tasks.connectivity import held
from cest_cli.tasks.connectivity.diffusion import sharing_a_solver
from cest_cli.tasks.connectivity.true_value import HeldValues

MOST_VERTICES = 2000
"""A certificate holds n² numbers, so n is limited to this."""
SPARE_BITS = 64
MOST_BITS = 1600


def certificate_of(values: HeldValues, value: Value, vector: Floats) -> Json | None:
    """Return a certificate whose bounds are about as close as the value's.

    None if it is too large, or on a stop.
    """
    graph = values.source
    if value.lower > 0 and graph.vertex_count > MOST_VERTICES:
        return None
    subject = records.about(graph)
    if value.lower <= 0:
        witness = witness_record(graph, witness_of(vector))
        return records.connectivity(subject, Fraction(0), witness, None)
    writer = _Writer(values, value, witness_of(vector))
    with sharing_a_solver(values.instance.analysis.graph):
        vectors = writer.vectors()
    if vectors is None:
        return None
    bound, _ = outward(writer.lower, writer.lower, writer.bits)
    witness = witness_record(graph, writer.witness)
    held_vectors = graph.labels.tolist(), vectors
    return first_that_holds([records.connectivity(subject, bound, witness, held_vectors)])


class _Writer:
    def __init__(self, values: HeldValues, value: Value, witness: dict[int, int]) -> None:
        self._values = values
        self._value = value
        self._unit = Fraction(values.instance.unit)
        self._progress = values.instance.analysis.progress
        self._effort = Allowance(Progress())
        heaviest = Fraction(float(values.source.degrees.max()))
        self._width = max(value.width, value.size / 2 ** (MOST_BITS // 2))
        self.bits = min(bits_in(heaviest / self._width) + SPARE_BITS, MOST_BITS)
        self.lower = value.lower
        self.witness = witness
        self._attained = value.upper + self._width
        """A new witness must do better than this."""

    def vectors(self) -> list[list[int]] | None:
        """For most vertices, some steps in doubles reach the bound. The time limit is past."""
        whole = self._values.instance.analysis
        size = whole.graph.vertex_count
        progress = self._progress
        progress.allow(None)
        progress.begin("Writing the certificate", size)
        target = Rounding.UP.of(self._value.lower / self._unit)
        vectors = []
        for batch in held.batches(np.arange(size)):
            last = held.iterate(whole, batch, np.ones(size), target, progress)
            for vertex, y, lower in zip(batch.tolist(), last.y.T, last.own_lowers, strict=True):
                vectors.append(integers_of(y) if lower >= target else self._solved(vertex))
                if progress.stopped:
                    return None
                progress.done += 1
        return vectors

    def _solved(self, vertex: int) -> list[int]:
        """No edge joins two parts, so each has a scale of its own."""
        y = [1] * self._values.source.vertex_count
        y[vertex] = 0
        for part, objective in self._values.objectives(vertex):
            vertices = part.vertices.tolist()
            if not isinstance(objective, Lazy):  # A vertex with no edge left.
                self._offer(dict.fromkeys(vertices, 1), -objective.lower)
                continue
            if -objective.upper >= self._value.lower and not objective.is_made:
                entries = integers_of(part.positive)
            else:
                entries = self._by_perron(objective, vertices)
            for place, entry in zip(vertices, entries, strict=True):
                y[place] = entry
        return y

    def _by_perron(self, objective: Lazy, vertices: list[int]) -> list[int]:
        from cest_cli.proofs.exact.perron import Perron

        assert isinstance(objective.inner, Perron)
        objective.inner.narrow(self._width, self._effort)
        evidence = objective.inner.by_ratios(self.bits)
        entries = evidence.fields["entries"]
        self.lower = min(self.lower, -evidence.upper_bound)
        self._offer(dict(zip(vertices, entries, strict=True)), -evidence.attained)
        return entries

    def _offer(self, witness: dict[int, int], quotient: Fraction) -> None:
        if quotient < self._attained:
            self.witness = witness
            self._attained = quotient
