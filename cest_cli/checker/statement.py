"""What a certificate proves, in words."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from .extremes import Shown
from .hypergraphs import Graph
from .numerals import decimal, spelled
from .problems import Problem
from .products import orderings
from .scans import Contest, Gate, Verdict, trait_of
from .tensors import SymmetricForm
from .whole import Finding

DIGITS = 12
MARGIN_DIGITS = 2
MOST_EDGES = 50
"""A statement lists up to this many edges, and leaves more to the file's field `hypergraph`."""

_TENSORS = {
    "adjacency": "adjacency tensor",
    "laplacian": "Laplacian tensor",
    "signless": "signless Laplacian tensor",
    "given": "given tensor",
}


def statement(finding: Finding) -> list[str]:
    """Return what a certificate proves, with one sentence a line."""
    lines = ["The certificate holds in exact arithmetic."]
    if finding.verdict is not None:
        lines += _verdict(finding.verdict)
    lines += [_hypergraph(finding.shown.graph), *_value(_title(finding.problem), finding.shown)]
    if finding.verdict is not None:
        lines += _groups(finding.verdict, _title(finding.problem))
        lines.append("A certificate cannot show that its list of hypergraphs is a whole class.")
    return lines


def _title(problem: Problem | None) -> str:
    if problem is None:
        return "Analytic connectivity"
    if problem.is_lagrangian:
        return "Lagrangian"
    if problem.p is not None:
        return f"p-spectral radius with p = {problem.p}"
    tensor = _TENSORS.get(problem.tensor, f"tensor A_α with α = {problem.alpha}")
    return (
        f"{'Largest' if problem.sign > 0 else 'Smallest'} {problem.eig}-eigenvalue of the {tensor}"
    )


def _tensor(tensor: SymmetricForm) -> str:
    entries = []
    for term, weight in tensor.edges[:MOST_EDGES]:
        indices = ", ".join(repr(tensor.labels[index]) for index in term)
        entries.append(f"T[{indices}] = {weight * tensor.order / orderings(term)}")
    if len(tensor.edges) > MOST_EDGES:
        entries.append(f"and {len(tensor.edges) - MOST_EDGES:,} more")
    size = _counted(tensor.size, "index", "indices")
    return f"Symmetric tensor of order {tensor.order}, with {size}: {', '.join(entries)}"


def _hypergraph(graph: Graph) -> str:
    if isinstance(graph, SymmetricForm):
        return _tensor(graph)
    is_weighted = any(weight != 1 for _, weight in graph.edges)
    edges = []
    for edge, weight in graph.edges[:MOST_EDGES]:
        labels = (repr(graph.labels[vertex]) for vertex in edge)
        text = f"{{{', '.join(sorted(labels, key=lambda label: (len(label), label)))}}}"
        edges.append(f"{text} of weight {weight}" if is_weighted else text)
    if len(graph.edges) > MOST_EDGES:
        edges.append(f"and {len(graph.edges) - MOST_EDGES:,} more")
    counts = f"{_counted(graph.size, 'vertex', 'vertices')} and "
    counts += _counted(len(graph.edges), "edge", "edges")
    return f"Hypergraph of order {graph.order}, with {counts}: {', '.join(edges) or 'none'}"


def _value(title: str, shown: Shown) -> list[str]:
    lower = _short(shown.lower, DIGITS, ROUND_FLOOR)
    upper = _short(shown.upper, DIGITS, ROUND_CEILING)
    lines = [f"{title}: in [{lower}, {upper}]"]
    if shown.root is None:
        return [*lines, "Proved: the bounds meet." if shown.meets else "The bounds do not meet."]
    lines.append(f"Proved: it is exactly {spelled(shown.root).text}.")
    if shown.root.degree > 1:
        lines.append("Whether its polynomial is the minimal one is not checked.")
    return lines


def _verdict(verdict: Verdict) -> list[str]:
    gates = map(_gate, verdict.gates)
    return [_contest(verdict, ""), *gates, f"Line {verdict.lines.winner} is this:"]


def _groups(verdict: Verdict, title: str) -> Iterator[str]:
    for value, group in verdict.groups.items():
        trait = f"with {trait_of(verdict.group_by, value)}"
        yield _contest(group, f" {trait}")
        for sentence in _hypergraph(group.best.graph), *_value(title, group.best)[:2]:
            yield f"  {sentence}"


def _contest(contest: Contest, trait: str) -> str:
    lines = contest.lines
    end = "smallest" if lines.lowest else "largest"
    count = _counted(len(lines.shown), "hypergraph", "hypergraphs")
    opening = f"Of {count}{trait}, line {lines.winner}"
    if contest.unique:
        return f"{opening} alone has the {end} value."
    if all(excess <= 0 for excess in lines.excesses()):
        return f"{opening} has the {end} value."
    margin = _by_more_than(contest.margin)
    return f"{opening} is put first for the {end} value, and none beats it {margin}."


def _by_more_than(margin: Fraction) -> str:
    return f"by more than {_short(margin, MARGIN_DIGITS, ROUND_CEILING)}"


def _gate(gate: Gate) -> str:
    if gate.is_overstated:
        shown = _gate(gate._replace(is_overstated=False))
        return f"{shown} The certificate calls that gate passed, but only within its margin."
    limit = spelled(gate.limit).text
    beyond = "above" if gate.side == "at most" else "below"
    if gate.outcome == "broken":
        return f"The value of line {gate.line} is {beyond} {limit}."
    if gate.outcome == "open":
        return f"It is left open whether every value is {gate.side} {limit}."
    return f"Every value is {gate.side} {limit}."


def _short(value: Fraction, digits: int, rounding: str) -> str:
    """Return a decimal without final zeros."""
    mantissa, mark, exponent = decimal(value, digits, rounding).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").removesuffix(".")
    return mantissa + mark + exponent


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
