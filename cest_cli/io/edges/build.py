"""From raw edges to a hypergraph: the rules of meaning that every format shares."""

from dataclasses import replace
from typing import Any

import numpy as np

from cest_cli.io.edges import doubts
from cest_cli.io.edges.labels import number_integers, number_names
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.edges.sets import as_sets, find_repeats
from cest_cli.io.edges.subsets import with_subsets
from cest_cli.model.hypergraph.edge_names import EdgeNames
from cest_cli.model.hypergraph.edge_set import first_vertices, largest_components, restrict
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import ONLY_LOOPS, all_in_one_tensor, census
from cest_cli.model.hypergraph.weights import add_repeats
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.arrays import Flags, Floats, Ints, offsets_of
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import counted, doubt, doubts_among
from cest_cli.runtime.reals import Reals

INCIDENCE_ADVICE = (
    "as in an incidence matrix. If its rows are vertices and its columns edges, "
    f"pass {option('--format', 'incidence')}. For the reverse, add {option('--dual')}."
)


def build(
    raw: RawEdges,
    *,
    order: int | None = None,
    mixed: bool = False,
    min_size: int | None = None,
    max_size: int | None = None,
    subsets: bool = False,
    duplicates: str | None = None,
    largest_component: bool = False,
    strict: bool = True,
    for_tensor: bool = True,
) -> Hypergraph:
    """Apply the rules of meaning. Without `for_tensor`, any sizes and no edges at all will do."""
    draft = _Draft(raw, strict)
    draft.drop_void_edges()
    if min_size is not None or max_size is not None:
        draft.keep_range(min_size, max_size)
    if order is not None:
        if subsets:
            draft.take_subsets(order)
        draft.keep_sizes(1 if mixed else order, order)
    elif for_tensor:
        draft.check_sizes(mixed)
    draft.merge_repeats(duplicates)
    if largest_component:
        draft.keep_largest_component()
    return draft.finish(order, for_tensor)


class _Draft:
    """A hypergraph on its way to meeting the model's invariants, and the notes so far."""

    def __init__(self, raw: RawEdges, strict: bool) -> None:
        self.raw = raw
        self.strict = strict
        self.notes = list(raw.notes)
        self.origins: Ints | None = None  # Each edge's place in `raw`, once some are dropped.
        members, labels = self._number_vertices()
        members, offsets = as_sets(members, raw.offsets)
        self.graph = Hypergraph(members, offsets, labels, None, order=0)
        if raw.weights is not None:
            self._check_weights(raw.weights.doubles)
            self.graph = _weighted(self.graph, raw.weights)
        if len(members) < len(raw.members):
            self._note_repeated_vertices()
        if raw.doubts_labels:
            self._doubt(doubts.about_labels(self.graph, raw))
        if (unused := raw.declared_vertices - len(labels)) > 0:
            self.notes.append(f"Dropped {counted(unused, 'declared vertex')} that no edge uses.")

    def _doubt(self, cause: str | None) -> None:
        if cause:
            advised = f"{cause} {doubts.AS_WRITTEN}" if self.strict else cause
            self.notes.append(doubt(advised, strict=self.strict))

    def _number_vertices(self) -> tuple[Ints, np.ndarray[Any, Any]]:
        if self.raw.names is None:
            return number_integers(self.raw.members)
        vertices, labels = number_names(self.raw.names, self.raw.verbatim)
        if merged := len(vertices) - len(labels):
            self.notes.append(f"Merged {counted(merged, 'other spelling')} of the same labels.")
        return vertices[self.raw.members], labels

    def _check_weights(self, weights: Floats) -> None:
        if not (valid := np.isfinite(weights) & (weights >= 0)).all():
            edge = int(valid.argmin())
            raise InputError(
                f"{self._locate(edge)}: the weight is {weights[edge]:g}. "
                "Weights must be finite and not negative."
            )

    def _note_repeated_vertices(self) -> None:
        listed = np.diff(self.raw.offsets)
        if self.raw.doubts_repeats:
            is_matrix = self.graph.labels[:3].tolist() == [0, 1] and listed.min() > 2
            if is_matrix:
                self._doubt(f"every entry is 0 or 1, {INCIDENCE_ADVICE}")
            elif cause := doubts.about_repeats(self.raw, self.graph.sizes):
                self._doubt(f"{cause} {doubts.OTHER_REPEATS}")
        shrunk = np.flatnonzero(self.graph.sizes < listed)
        self.notes.append(
            f"Counted a repeated vertex once in {counted(len(shrunk), 'edge')} "
            f"(first: {self._locate(shrunk[0])})."
        )

    @property
    def _kept(self) -> Ints | slice:
        return slice(None) if self.origins is None else self.origins

    def _origin(self, edge: int) -> int:
        return int(edge if self.origins is None else self.origins[edge])

    def _locate(self, edge: int) -> str:
        return self.raw.locate(self._origin(edge))

    def _describe(self, edge: int) -> str:
        size = self.graph.sizes[edge]
        origin = self._origin(edge)
        text = f"{self._locate(edge)} has {counted(size, 'vertex')}"
        if size < self.raw.offsets[origin + 1] - self.raw.offsets[origin]:
            text += ", since it repeats a vertex" + (" (a loop)" if size == 1 else "")
        return text

    def _drop(self, dropped: Flags, reason: str) -> None:
        if not dropped.any():
            return
        before = self.graph.vertex_count
        kept = np.flatnonzero(~dropped)
        self.graph, _ = restrict(self.graph, kept)
        self.origins = kept if self.origins is None else self.origins[kept]
        note = f"Dropped {counted(len(dropped) - len(kept), 'edge')} {reason}"
        if lost := before - self.graph.vertex_count:
            note += f", and {counted(lost, 'vertex')} in no other edge"
        self.notes.append(note + ".")

    def drop_void_edges(self) -> None:
        self._drop(self.graph.offsets[1:] == self.graph.offsets[:-1], "with no vertices")
        if self.graph.weights is not None and self.graph.edge_count:
            if not self.graph.weights.any():
                raise InputError("every edge has weight 0. Give some edge a positive weight.")
            self._drop(self.graph.weights == 0, "of weight 0")

    def take_subsets(self, size: int) -> None:
        graph = self.graph
        if not (larger := int(np.count_nonzero(graph.sizes > size))):
            return
        members, offsets, parents = with_subsets(graph.members, graph.offsets, size)
        self.graph = _with_edges(graph, members, offsets, parents)
        self.origins = parents if self.origins is None else self.origins[parents]
        self.notes.append(
            f"Replaced {counted(larger, 'larger edge')} by "
            f"{counted(len(parents) - graph.edge_count + larger, 'subset')} of size {size}."
        )

    def keep_range(self, least: int | None, most: int | None) -> None:
        sizes = self.graph.sizes
        dropped = (sizes < (least or 0)) | (sizes > (most or np.inf))
        if len(sizes) and dropped.all():
            flags = [option("--min-size")] if least else []
            flags += [option("--max-size")] if most else []
            raise InputError(
                f"no edge has a size that is asked for ({census(sizes)}). Change "
                f"{' or '.join(flags)}."
            )
        limits = [f"fewer than {least}"] if least else []
        limits += [f"more than {most}"] if most else []
        noun = "vertex" if most == 1 else "vertices"
        self._drop(dropped, f"with {' or '.join(limits)} {noun}")

    def keep_sizes(self, least: int, most: int) -> None:
        sizes = self.graph.sizes
        dropped = (sizes < least) | (sizes > most)
        wanted = f"size {most}" if least == most else f"size {most} or less"
        if len(sizes) and dropped.all():
            raise InputError(
                f"no edge has {wanted} ({census(sizes)}). Pass another {option('--order')}."
            )
        reason = f"not of {wanted}" if least == most else f"with more than {most} vertices"
        self._drop(dropped, reason)

    def check_sizes(self, mixed: bool) -> None:
        sizes = self.graph.sizes
        if not len(sizes):
            return
        least = sizes.min()
        most = sizes.max()
        if least < most and not mixed:
            counts = np.bincount(sizes)
            intact = sizes == np.diff(self.raw.offsets)[self._kept]
            # The commonest size. In a tie, blame the edges that repeat a vertex.
            usual = sizes[np.lexsort((~intact, -counts[sizes]))[0]]
            usable = counts[2 : MAX_ORDER + 1]
            choice = usual if 2 <= usual <= MAX_ORDER else usable.argmax() + 2
            raise InputError(
                f"the edges have mixed sizes ({census(sizes)}); "
                f"{self._describe(int((sizes != usual).argmax()))}. Pass "
                f"{option('--order', choice)} to keep one size, or {all_in_one_tensor(most)}. "
                "The rankings by node-edge, degree and clique need neither."
            )
        if most > MAX_ORDER and not mixed:
            raise InputError(
                f"{self._describe(int((sizes > MAX_ORDER).argmax()))}, above the limit of "
                f"{MAX_ORDER} on a tensor's order. Give one edge a row. If these are edges, "
                f"{option('--max-size', MAX_ORDER)} would leave none, but the rankings by "
                "node-edge, degree and clique take them."
            )
        if most == 1:
            raise InputError(f"{self._describe(0)}, and no edge has more. {ONLY_LOOPS}")

    def merge_repeats(self, duplicates: str | None) -> None:
        graph = self.graph
        repeats, originals = find_repeats(graph.members, graph.offsets)
        if not len(repeats):
            return
        outcome = f"which count once ({option('--duplicates', 'sum')} adds them up)"
        are_twins = duplicates != "sum" and doubts.are_twins(graph, repeats, originals)
        if are_twins and duplicates is None and self.raw.doubts_twins:
            self._doubt(doubts.about_twins(self._locate(int(repeats[0]))))
        is_once = are_twins and duplicates == "merge"
        if duplicates == "sum" or (graph.weights is not None and not is_once):
            graph = _weighted(graph, sums := add_repeats(graph.given_weights, repeats, originals))
            if not np.isfinite(sums.doubles).all():
                raise InputError(
                    f"{self._locate(int(sums.doubles.argmax()))}: the weights of this edge and its "
                    "repeats add up to infinity. Scale the weights down."
                )
            outcome = "adding up the weights"
        self.notes.append(
            Message(
                f"Merged {counted(len(repeats), 'repeated edge')} with earlier ones, {outcome}."
            )
        )
        kept = np.delete(np.arange(graph.edge_count), repeats)
        self.graph = _without_repeats(graph, kept)
        self.origins = kept if self.origins is None else self.origins[kept]

    def keep_largest_component(self) -> None:
        if not self.graph.edge_count:
            return
        roots = first_vertices(replace(self.graph, order=int(self.graph.sizes.max())))
        of_edge = roots[self.graph.members[self.graph.offsets[:-1]]]
        (largest,) = largest_components(roots, of_edge)
        self._drop(of_edge != largest, "outside the largest component")

    def finish(self, order: int | None, for_tensor: bool) -> Hypergraph:
        graph = self.graph
        if for_tensor and not graph.edge_count:
            raise InputError("there are no edges. A tensor needs at least one.")
        if order is None:
            order = int(graph.sizes.max(initial=0))
            if for_tensor and order == 1:
                self.check_sizes(mixed=True)
        if (
            graph.weights is not None
            and (graph.weights == 1).all()
            and graph.given_weights.fit_doubles
        ):
            graph = replace(graph, weights=None, _given=None)
        names = self.raw.edge_names
        return replace(
            graph,
            order=int(order),
            notes=tuple(self.notes),
            doubts=doubts_among(self.notes),
            _edge_names=names and EdgeNames(names, self.origins),
        )


def _without_repeats(graph: Hypergraph, kept: Ints) -> Hypergraph:
    """Keep the chosen edges. This is quicker than `restrict`, as every vertex stays in use."""
    sizes = graph.sizes
    chosen = np.zeros(graph.edge_count, bool)
    chosen[kept] = True
    return _with_edges(
        graph, graph.members[np.repeat(chosen, sizes)], offsets_of(sizes[kept]), kept
    )


def _with_edges(graph: Hypergraph, members: Ints, offsets: Ints, parents: Ints) -> Hypergraph:
    """Each new edge has the weight of its parent."""
    changed = replace(graph, members=members, offsets=offsets)
    return changed if graph.weights is None else _weighted(changed, graph.given_weights[parents])


def _weighted(graph: Hypergraph, weights: Reals) -> Hypergraph:
    return replace(graph, weights=weights.doubles, _given=weights.given)
