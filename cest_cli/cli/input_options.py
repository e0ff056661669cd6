"""The Input options, which every command that reads a hypergraph has."""

from cest_cli.cli.options import PATH, choice, flag, option, together
from cest_cli.io.options import DUPLICATE_RULES, READABLE_NAMES

tensors = together(
    flag("Input", "--as-tensor", "The file is a symmetric tensor itself, of any signs."),
    flag("Input", "--symmetrize", "With it, take the mean over the orders of each entry."),
)
reading = together(
    option(
        "Input",
        "--format",
        f"One of {', '.join(READABLE_NAMES)}. [default: by name and content]",
        **choice(*READABLE_NAMES) | {"metavar": "NAME"},
    ),
    option("Input", "--order", "Keep the edges of size K.", type=int, metavar="K"),
    flag("Input", "--mixed", "Keep all sizes in one tensor: up to K with --order."),
    option(
        "Input", "--min-size", "Leave out the edges with fewer vertices.", type=int, metavar="N"
    ),
    option("Input", "--max-size", "Leave out the edges with more vertices.", type=int, metavar="N"),
    flag("Input", "--subsets", "With --order K, a larger edge gives all its K-subsets."),
    flag("Input", "--weighted", "The last column holds edge weights."),
    flag("Input", "--unweighted", "Leave out the file's weights and values."),
    option(
        "Input",
        "--duplicates",
        "Repeated edges count once, or add up as weights. [default: merge]",
        **choice(*DUPLICATE_RULES),
    ),
    flag("Input", "--largest-component", "Keep the component with the most vertices."),
    option("Input", "--encoding", "Of a text file. [default: UTF-8]", metavar="NAME"),
    option(
        "Input",
        "--separator",
        "Between the cells: a mark, tab or blank. [default: by content]",
        metavar="TEXT",
    ),
    option(
        "Input", "--missing", "A cell that stands for no vertex.", metavar="TEXT", multiple=True
    ),
    option("Input", "--header/--no-header", "Whether the first line is a header.", default=None),
    option(
        "Input",
        "--no-comments comments",
        "Lines that start with #, % or // are rows too.",
        flag_value=False,
        default=True,
        show_default=False,
    ),
    option(
        "Input",
        "--edge-column",
        "Rows that agree in this column are one edge. A name, or a number from 1.",
        metavar="C",
        multiple=True,
    ),
    option(
        "Input",
        "--vertex-columns",
        "Only these columns hold vertices.",
        metavar="C,C…",
        multiple=True,
    ),
    option("Input", "--split", "A cell holds several vertices, with this between.", metavar="CHAR"),
    flag("Input", "--dual", "Swap vertices and edges."),
    option("Input", "--sheet", "The sheet of a workbook.", metavar="NAME"),
    option(
        "Input",
        "--skip-footer",
        "Leave out the last N rows.",
        type=int,
        default=0,
        show_default=False,
        metavar="N",
    ),
    option(
        "Input",
        "--ignore-case/--no-ignore-case",
        "Whether labels that differ only in case are one vertex.",
        default=None,
    ),
    option("Input", "--names", "Names for numbered vertices, one a line.", **PATH),
    option("Input", "--weights-file", "A weight for each edge, one a line.", **PATH),
    option(
        "Input",
        "--strict/--no-strict",
        "Refuse a file in doubt, or read it as it is written, with a warning.",
        default=True,
    ),
)
