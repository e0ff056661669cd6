"""The field `same` of a line in a certificate: colourings that show a tie with the winner."""

from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.colours import canonical_numbers
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.words import Json
from cest_cli.solver.true_value import TrueValue


def by_isomorphism(line: Hypergraph, winner: Hypergraph) -> Json:
    """Return the tie for two hypergraphs with one canonical form."""

    def numbered(graph: Hypergraph) -> Json:
        colours = canonical_numbers(Batch.of_one(graph)).tolist()
        return {"vertices": graph.labels.tolist(), "colours": colours}

    return {"line": numbered(line), "winner": numbered(winner)}


def by_quotients(line: TrueValue, winner: TrueValue) -> Json | None:
    """Return the tie, or None unless the components that may win have the same
    quotients in both.
    """
    if not (line.settled and winner.settled and line.key is not None and line.key == winner.key):
        return None
    keys = list(winner.settled.colourings())

    def coloured(value: TrueValue) -> Json:
        assert value.settled is not None
        colourings = value.settled.colourings()
        record: Json = {"vertices": [], "colours": [], "odd": []}
        for key in keys:
            first_colour = max(record["colours"], default=-1) + 1
            for vertices, colouring in colourings[key]:
                record["odd"] += [len(record["vertices"]) + v for v in colouring.get("odd", ())]
                record["colours"] += [first_colour + colour for colour in colouring["colours"]]
                record["vertices"] += value.graph.labels[vertices].tolist()
        return {name: values for name, values in record.items() if values}

    return {"line": coloured(line), "winner": coloured(winner)}
