"""The outcome of a scan."""

import json

from cest_cli.hypergraph.phrases import counted, printable
from cest_cli.problems.problem import Problem
from cest_cli.report.layout import digits, table, wrap
from cest_cli.solver.result import Bounds
from cest_cli.words import Record, Status


def text(record: Record) -> str:
    best = record["best"]
    end = "smallest" if record["lowest"] else "largest"
    title = Problem.from_dict(record["problem"]).title
    headline = f"{title}: {counted(record['hypergraphs'], 'hypergraph')}"
    if record["errors"]:
        headline += f", and {counted(record['errors'], 'bad line')}"
    sections = [headline]
    if best:
        sections += [_table(best), wrap(_verdict(record, end))]
    if path := record["results_file"]:
        sections.append(f"Results are in {printable(path)}")
    return "\n\n".join(sections)


def bare(record: Record) -> str:
    """A line's number, its value in full and its edges, with tabs between."""
    return "\n".join(f"{e['line']}\t{e['eigenvalue']!r}\t{_edges(e)}" for e in record["best"])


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
        value = digits(entry["eigenvalue"]) + ("=" if entry["tied"] else " ")
        rows.append((entry["line"], value, entry["status"], _edges(entry)))
    text = table(["line", "eigenvalue ", "status", "edges"], rows, left={2, 3})
    return f"{text}\n= marks a tie." if any(entry["tied"] for entry in entries) else text


def _verdict(record: Record, end: str) -> str:
    first = record["best"][0]
    if record["settled"]:
        tie = ", in a tie" if first["tied"] else ""
        return f"Settled: line {first['line']} has the {end} value{tie}."
    if not record["finished"]:
        return "Not settled: the scan ended before its input did."
    return (
        f"Not settled: the bounds leave room for another line to beat line {first['line']}. "
        "A longer --proof-time may close them."
    )


def _value(entry: Record) -> str:
    if entry["status"] == Status.PROVED:
        return f"the value {digits(entry['eigenvalue'])}"
    return f"a value in {Bounds(**entry['bounds']).interval(9)}"


def _edges(entry: Record) -> str:
    return printable(json.dumps(entry["edges"], separators=(",", ":"), ensure_ascii=False))
