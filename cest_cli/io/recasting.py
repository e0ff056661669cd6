"""What --dual and --ignore-case make of raw edges, in any format."""

from dataclasses import replace

import numpy as np

from cest_cli.io.edges.labels import as_label, likeness, number_integers, number_names, tidy
from cest_cli.io.edges.raw import RawEdges, by_appearance, dual_of
from cest_cli.io.source import Source
from cest_cli.io.vertex_names import with_names
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, quoted


def dual(raw: RawEdges, source: Source) -> RawEdges:
    """Each vertex becomes the edge of the edges that hold it, which keep any names they have."""
    if raw.names is None:
        edges, labels = number_integers(raw.members)
    else:
        vertices, labels = number_names(raw.names, raw.verbatim)
        # A file that declares its vertices has put them in order.
        _, firsts = by_appearance(vertices if raw.declared_vertices else vertices[raw.members])
        listed = vertices[firsts if raw.declared_vertices else raw.members[firsts]]
        edges = np.argsort(listed)[vertices][raw.members]
        labels = labels[listed]
    sizes = np.diff(raw.offsets)
    holders, offsets = dual_of(edges, sizes, len(labels))
    if raw.weights is not None and (raw.weights.doubles != 1).any():
        source.doubt(
            f"{option('--dual')} turns the edges into vertices, which have no weights. To leave "
            f"those out, pass {option('--unweighted')}. Give any weights of the new edges in "
            f"{option('--weights-file')}."
        )
    swapped = RawEdges(
        holders + 1,
        offsets,
        locate=lambda edge: f"the edge {quoted(labels[edge])} of the dual",
        notes=raw.notes,
        edge_names=labels.tolist,
    )
    listed_names = raw.edge_names if raw.edge_numbers is None else raw.edge_numbers.tolist
    if listed_names is None or not len(raw.members):
        return swapped
    names = enumerate(listed_names(), 1)
    return with_names(swapped, {n: as_label(name) for n, name in names if str(name).strip()})


def without_case(raw: RawEdges) -> RawEdges:
    """Labels that differ only in case, width or a final full stop become the first of them."""
    if raw.names is None:
        return raw
    keys: dict[str, int] = {}
    folded = np.array([keys.setdefault(likeness(tidy(n)), len(keys)) for n in raw.names], np.int64)
    if len(keys) == len(raw.names):
        return raw
    members, firsts = by_appearance(folded[raw.members])
    merged = len(raw.names) - len(keys)
    return replace(
        raw,
        members=members,
        names=[raw.names[member] for member in raw.members[firsts].tolist()],
        declared_vertices=raw.declared_vertices - merged,
        notes=[*raw.notes, f"Joined {counted(merged, 'label')} with others that differ in case."],
    )
