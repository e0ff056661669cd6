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
    errors = f", and {counted(record['errors'], 'bad line')}" * (record["errors"] > 0)
    title = Problem.from_dict(record["problem"]).title
    sections = [f"{title}: {counted(record['hypergraphs'], 'hypergraph')}{errors}"]
    if best:
        rows = [
            (e["line"], digits(e["eigenvalue"]) + "= "[not e["tied"]], e["status"], _edges(e))
            for e in best
        ]
        legend = "\n= marks a tie." * any(entry["tied"] for entry in best)
        sections.append(
            table(["line", "eigenvalue ", "status", "edges"], rows, left={2, 3}) + legend
        )
        sections.append(wrap(_verdict(record, end)))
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


def _verdict(record: Record, end: str) -> str:
    first = record["best"][0]
    if record["settled"]:
        return f"Settled: line {first['line']} has the {end} value{', in a tie' * first['tied']}."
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
