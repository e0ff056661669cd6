"""What may stand above rows that have no header: a line of counts, or headings in a comment."""

import re

from cest_cli.io.edges.labels import number_integers
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables import headings
from cest_cli.io.tables.headings import Role
from cest_cli.io.tables.rules import HEADER_OR_NOT, refuse
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import listed, quoted


def are_counts(rows: Rows, source: Source) -> bool:
    """Tell whether the first row has the number of rows, and perhaps of labels, and their size.

    If it could be an edge too, or the labels do not bear it out, that is rule 2.
    """
    counts = rows.between(0, 1).filled().codes.tolist()
    if len(counts) > 3 or len(rows) - 1 not in counts or min(counts) < 0:
        return False
    below = rows.between(1).filled()
    if source.options.weighted:
        below = below.without_cells(below.offsets[1:] - 1)
    if not len(below.codes):
        return False
    try:
        _, labels = number_integers(below.integers("a vertex"))
        has_no_gap = labels[0] in (0, 1) and labels[-1] == labels[0] + len(labels) - 1
    except InputError:
        labels, has_no_gap = below.numbered[1], False
    agrees = sorted(counts) == sorted([len(below), len(labels), below.width][: len(counts)])
    is_no_edge = rows.sizes[0] not in rows.sizes[1:]
    if agrees and has_no_gap and is_no_edge:
        return True
    stands_out = is_no_edge and (agrees or (below.is_rectangular and len(below) > 2))
    if stands_out or (agrees and (has_no_gap or labels[-1] < 0)):
        cause = f"{rows.locate(0)} ({listed(counts)}) counts the rows below it, but may be an edge."
        refuse(source, f"{cause} {HEADER_OR_NOT}")
    return False


def names_in_comment(rows: Rows, source: Source) -> list[str]:
    """Return the names in a comment such as `# u v weight` just above the rows, if
    they are known.
    """
    above = [text for line, text in source.split.comments if line < rows.lines[0]]
    text = above[-1].lstrip("#%/ \t") if above else ""
    names = [name.strip() for name in text.split(rows.separator)]
    if len(names) != rows.width:
        names = re.findall(r"[^\s,;|]+", text)
    if not 1 < len(names) == rows.width:
        return []
    meaning = headings.meaning_of(names, weighted=False, is_header=True)
    if meaning.edge is not None:
        return names if headings.role_of(names[meaning.vertices[0]]) is Role.NODE else []
    if len(meaning.vertices) in (0, 1, len(names)):
        return []
    own = [names[column] for column in meaning.vertices]
    is_known = headings.meaning_of(own, weighted=False, is_header=True).is_understood
    if is_known and not meaning.amounts:
        return names
    may_have_weights = meaning.weight is not None or is_known
    if may_have_weights and not (source.options.weighted or source.options.tell_layout):
        refuse(
            source,
            f"the comment {quoted(above[-1])} may head a column of weights. If the last column "
            f"holds them, pass {option('--weighted')}.",
        )
    return []
