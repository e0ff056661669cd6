"""Files that go with a hypergraph's: the names of its vertices, and the weights of its edges."""

from dataclasses import replace

from cest_cli.io.content import as_text, naming, read_content
from cest_cli.io.edges.labels import Label
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.json_edges import node_names
from cest_cli.io.numerals import is_number
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text.json_text import parse_json
from cest_cli.io.vertex_names import names_in, with_names
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, printable, quoted


def with_names_from(path: str, raw: RawEdges, source: Source) -> RawEdges:
    if not len(raw.members):
        return raw
    with naming(path):
        text = _text_of(path, source)
        if text.lstrip().startswith("{"):
            return _with_node_names(raw, node_names(parse_json(text.encode())))
        names = names_in(text, raw.members)
    if raw.names is not None:
        raise InputError(
            f"{option('--names')} is for numbered vertices, and these have labels such as "
            f"{quoted(next((n for n in raw.names if isinstance(n, str)), raw.names[0]))}. Leave "
            "it out."
        )
    if unnamed := set(raw.members.tolist()) - names.keys():
        source.doubt(
            f"{printable(path)} has no name for {counted(len(unnamed), 'vertex')}, such as "
            f"{min(unnamed)}. Check that it is the right file for {option('--names')}, and "
            f"complete it. To label the rest by number, pass {option('--no-strict')}."
        )
    return with_names(raw, names)


def _with_node_names(raw: RawEdges, names: dict[Label, Label]) -> RawEdges:
    """JSON's ids may be any labels. A node with no name keeps its id."""
    if not names:
        raise InputError("no node in it has the attribute 'name'. Give another file.")
    by_id = {str(node): name for node, name in names.items()}
    ids = dict(enumerate(raw.names)) if raw.names else {i: i for i in set(raw.members.tolist())}
    return with_names(raw, {place: by_id.get(str(node), node) for place, node in ids.items()})


def with_weights_from(path: str, raw: RawEdges, source: Source) -> RawEdges:
    count = len(raw.offsets) - 1
    with naming(path):
        text = _text_of(path, source)
        lines = [(number, line.strip(' \t"')) for number, line in enumerate(text.split("\n"), 1)]
        cells = [(number, [line]) for number, line in lines if line and line[0] not in "#%"]
        if len(cells) == count + 1 and not is_number(cells[0][1][0]):
            del cells[0]  # A header.
        if len(cells) != count:
            raise InputError(
                f"there are {counted(len(cells), 'weight')} for {counted(count, 'edge')}. Give "
                f"{option('--weights-file')} one a line for every edge as it is listed, repeats "
                "included."
            )
        rows = Rows.of([cell for _, cell in cells], (number for number, _ in cells), " ")
        weights = rows.numbers(rows.codes, "weight")
        if (wrong := ~((weights.doubles >= 0) & (weights.doubles < float("inf")))).any():
            where = rows.locate(int(wrong.argmax()))
            raise InputError(f"{where}: weights must be finite and not negative. Correct it.")
    if raw.weights is not None:
        source.notes.append(f"Replaced the file's own weights by those of {printable(path)}.")
    return replace(raw, weights=weights)


def _text_of(path: str, source: Source) -> str:
    text = as_text(read_content(path).data, source.options.encoding).decode()
    if not text.strip():
        raise InputError("there is no text in it. Give a text file with one entry a line.")
    return text
