"""The `gmt` format of gene sets: a name, a description and the genes, with tabs between them."""

from dataclasses import replace

from cest_cli.io.edges.raw import RawEdges, from_lists
from cest_cli.io.source import Source
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option


def read(source: Source) -> RawEdges:
    numbers = []
    names = []
    sets = []
    for number, line in enumerate(source.text.decode().split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        cells = [cell.strip().strip('"') for cell in line.split("\t")]
        if len(cells) < 2:
            raise InputError(
                f"line {number}: a gene set is a name, a description and the genes, with tabs "
                f"between them. Correct the line, or pass {option('--format', 'edges')}."
            )
        numbers.append(number)
        names.append(cells[0])
        # Enrichr writes a gene with its degree of membership, as TP53,1.0.
        sets.append([gene for cell in cells[2:] if (gene := cell.removesuffix(",1.0").strip())])
    return replace(
        from_lists(sets),
        locate=lambda edge: f"line {numbers[edge]}",
        edge_names=lambda: names,
        doubts_labels=source.options.format is None,
    )
