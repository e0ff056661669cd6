"""The outcome of a scan."""

import json

from cest_cli.hypergraph.phrases import counted, first_few, printable
from cest_cli.problems.problem import Problem
from cest_cli.report.layout import table, wrap
from cest_cli.report.numbers import shown_value, upper_bound, within
from cest_cli.solver.result import Bounds
from cest_cli.words import Record, Status

NAMED_LINES = 20
MARKS = {
    "tied": ("=", "= marks a tie."),
    "unseparated": ("?", "? marks an order that is not proved, and may be a tie."),
}


def text(record: Record) -> str:
    best = record["best"]
    end = "smallest" if record["lowest"] else "largest"
    title = Problem.from_dict(record["problem"]).title
    headline = f"{title}: {counted(record['hypergraphs'], 'hypergraph')}"
    if record["errors"]:
        headline += f", and {counted(record['errors'], 'bad line')}"
    sections = [headline]
    if best:
        sections += [_table(best), _answers(best), wrap(_verdict(record, end))]
    if lines := record["attaining"]:
        named = first_few(list(map(str, lines)), NAMED_LINES)
        sections.append(wrap(f"Equal to a gate's value: line{'s' if lines[1:] else ''} {named}"))
    if path := record["certificate_file"]:
        sections.append(f"Certificate written to {printable(path)}")
    if path := record["results_file"]:
        sections.append(f"Results are in {printable(path)}")
    return "\n\n".join(filter(None, sections))


def bare(record: Record) -> str:
    """A line's number, its value in full and its edges, with tabs between."""
    return "\n".join(f"{e['line']}\t{e['eigenvalue']!r}\t{_edges(e)}" for e in record["best"])


def gates_passed(record: Record) -> str:
    return f"Every line passes the gates{within(record['margin'])}."


def gate_failure(record: Record) -> str | None:
    if entry := record["counterexample"]:
        return f"line {entry['line']} is a counterexample, with {_value(entry)}: {_edges(entry)}"
    if entry := record["undecided"]:
        return (
            f"the bounds leave line {entry['line']} open, with {_value(entry)}: {_edges(entry)}. "
            "A longer --proof-time may decide it."
        )
    return None if record["finished"] else "the scan ended before its input did."


def _table(entries: list[Record]) -> str:
    rows = []
    for entry in entries:
        marks = "".join(mark for name, (mark, _) in MARKS.items() if entry[name])
        rows.append(
            (entry["line"], shown_value(entry) + (marks or " "), entry["status"], _edges(entry))
        )
    legend = [text for name, (_, text) in MARKS.items() if any(entry[name] for entry in entries)]
    return "\n".join(
        [table(["line", "eigenvalue ", "status", "edges"], rows, left={2, 3}), *legend]
    )


def _answers(entries: list[Record]) -> str:
    lines = []
    for entry in entries:
        if entry["exact"]:
            lines.append(f"Line {entry['line']}, exactly: {entry['exact']['text']}")
        if entry["digits"]:
            lines.append(f"Line {entry['line']}, proved digits: {entry['digits']}")
    return "\n".join(lines)


def _verdict(record: Record, end: str) -> str:
    first = record["best"][0]
    opening = f"Settled: line {first['line']} has the {end} value"
    if record["unique"]:
        return f"{opening}. No other line has it."
    if record["settled"]:
        tie = ", in a tie" if first["tied"] else ""
        return f"{opening}{tie}{within(record['margin'])}."
    if not record["finished"]:
        return "Not settled: the scan ended before its input did."
    if record["errors"]:
        return f"Not settled: {counted(record['errors'], 'line')} could not be read."
    return (
        f"Not settled: the bounds leave room for another line to beat line {first['line']}"
        f", by up to {upper_bound(record['margin'])}. A longer --proof-time may close them."
    )


def _value(entry: Record) -> str:
    if entry["status"] == Status.PROVED:
        return f"the value {shown_value(entry)}"
    return f"a value in {Bounds(**entry['bounds']).interval(9)}"


def _edges(entry: Record) -> str:
    return printable(json.dumps(entry["edges"], separators=(",", ":"), ensure_ascii=False))
