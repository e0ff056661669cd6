"""Makes `docs/reference.md` from the docstrings. `make reference` writes it."""

import ast
import inspect
import re
import sys
from itertools import pairwise

import cest_cli
from cest_cli import families
from cest_cli.io.inspection import Inspection
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.proofs.exact.gates import GateResult
from cest_cli.proofs.exact.requested import Exact
from cest_cli.search.run_log import Found
from cest_cli.solver.conventions import Conventions, ExactSupport, Support
from cest_cli.solver.result import Bounds
from cest_cli.tasks.batch.run import BatchSummary
from cest_cli.tasks.checking.result import Check
from cest_cli.tasks.connectivity.result import Connectivity
from cest_cli.tasks.ranking.ranks import Ranking, Rankings
from cest_cli.tasks.scanning.result import Scan, ScanGroup, ScanLine
from cest_cli.tasks.solving import Comparison
from cest_cli.tasks.spectrum.result import Eigenpair, Factor, OtherRoot, Spectrum
from cest_cli.tasks.structure import Structure
from cest_cli.tasks.verification import Verification

OPENING = """# Reference for Python

This page is made from the docstrings by `make reference`, and its examples run in the tests.
[Python](python.md) is the short introduction."""

EXPORTED = [getattr(cest_cli, name) for name in cest_cli.__all__]
SUBJECTS = {
    cest_cli.Hypergraph: ["from_edges"],
    cest_cli.SymmetricTensor: ["from_array", "from_entries", "from_polynomial"],
}
SUBJECT_FIELDS = {
    cest_cli.Hypergraph: [
        "labels", "edge_list", "edge_names", "weights", "order", "degrees", "notes", "doubts"
    ],
    cest_cli.SymmetricTensor: ["labels", "order", "notes"],
}  # fmt: skip
RESULTS = [
    cest_cli.Result, Bounds, Found, Exact, GateResult, Conventions, Support, ExactSupport,
    Check, Connectivity, Rankings, Ranking, Scan, ScanLine, ScanGroup, Verification, Comparison,
    BatchSummary, Structure, Inspection, Spectrum, Eigenpair, OtherRoot, Factor,
]  # fmt: skip


def one_line(text):
    return " ".join(text.split()).replace("|", "\\|")


def table(*rows):
    heading, *others = ("| " + " | ".join(cells) + " |" for cells in rows)
    return "\n".join([heading, "|" + " --- |" * len(rows[0]), *others])


def section(title, body):
    body = inspect.cleandoc("\n" + body)
    if title == "Example":
        return f"```pycon\n{body}\n```"
    if title in ("Args", "Settings"):
        pairs = re.findall(r"^(\S+): (.*(?:\n .*)*)", body, re.M)
        heading = "Argument" if title == "Args" else "Setting"
        return table((heading, "Meaning"), *((f"`{name}`", one_line(t)) for name, t in pairs))
    return f"**{title}.** {one_line(body)}"


def function(value, name):
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(value).parameters.values()
        if each.name != "self"
    ]
    summary, *rest = re.split(r"^(\w+):\n", inspect.getdoc(value), flags=re.M)
    sections = map(section, rest[::2], rest[1::2])
    return [f"### {name}", f"`{name}{inspect.Signature(parameters)}`", summary.strip(), *sections]


def fields(kind):
    body = ast.parse(inspect.getsource(kind)).body[0].body
    for node, following in pairwise([*body, None]):
        if isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
            text = following.value.value if isinstance(following, ast.Expr) else ""
            yield (
                f"`{node.target.id}`",
                f"`{one_line(ast.unparse(node.annotation))}`",
                one_line(text),
            )
    for name, value in vars(kind).items():
        getter = getattr(value, "fget", None) or getattr(value, "func", None)
        if getter and name[0] != "_" and getter.__doc__:
            yield f"`{name}`", "", one_line(getter.__doc__)


def result(kind):
    yield from (f"### {kind.__name__}", inspect.getdoc(kind))
    yield table(("Field", "Type", "Meaning"), *fields(kind))
    for name in "accuracy", "to_dict", "to_frame", "to_series":
        if name in vars(kind):
            yield from function(getattr(kind, name), f"{kind.__name__}.{name}")[1:]


def page():
    parts = [OPENING, "## Functions"]
    for value in filter(inspect.isfunction, EXPORTED):
        parts += function(value, value.__name__)
    parts.append("## Hypergraphs and tensors")
    for kind, names in SUBJECTS.items():
        own = [*fields(EdgeSet), *fields(kind.__base__ if kind is cest_cli.Hypergraph else kind)]
        shown = [row for row in own if row[0].strip("`") in SUBJECT_FIELDS[kind]]
        parts += [f"### {kind.__name__}", table(("Field", "Type", "Meaning"), *shown)]
        for name in names:
            parts += function(getattr(kind, name), f"{kind.__name__}.{name}")
    parts.append("## Families")
    for value in dict.fromkeys(getattr(families, name) for name in families.__all__):
        parts += function(value, f"families.{value.__name__}")
    parts.append("## Results")
    for kind in RESULTS:
        parts += result(kind)
    errors = [kind for kind in EXPORTED if inspect.isclass(kind) and issubclass(kind, Exception)]
    rows = ((f"`{kind.__name__}`", one_line(kind.__doc__)) for kind in errors)
    return "\n\n".join([*parts, "## Errors", table(("Class", "Meaning"), *rows)]) + "\n"


if __name__ == "__main__":
    sys.stdout.write(page())
