"""The outcome of a scan."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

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


Row = tuple[Record | None, Record]
"""A line, with its group if lines are grouped."""


def headline(record: Record) -> str:
    title = Problem.from_dict(record["problem"]).title
    line = f"{title}: {counted(record['hypergraphs'], 'hypergraph')}"
    if record["errors"]:
        line += f", and {counted(record['errors'], 'bad line')}"
    return line


def rows_of(record: Record, *, only_winners: bool) -> list[Row]:
    """With `only_winners`, a group shows its first line, and those that may have that value too."""
    if record["groups"] is None:
        return [(None, entry) for entry in record["best"]]
    return [
        (group, entry)
        for group in record["groups"]
        for entry in (_winners(group) if only_winners else group["best"])
    ]


def _winners(group: Record) -> list[Record]:
    first, *others = group["best"]
    if group["unique"]:
        return [first]
    return [first, *takewhile(lambda entry: _may_equal(entry, first), others)]


def _may_equal(entry: Record, first: Record) -> bool:
    ends = entry["bounds"], first["bounds"]
    lowest = max(-math.inf if each["lower"] is None else each["lower"] for each in ends)
    highest = min(math.inf if each["upper"] is None else each["upper"] for each in ends)
    return (entry["tied"] or entry["unseparated"]) and lowest <= highest


def value_of(group: Record) -> str:
    return "infinite" if group["value"] is None else str(group["value"])


def text(record: Record, *, only_winners: bool = False) -> str:
    end = "smallest" if record["lowest"] else "largest"
    sections = [headline(record)]
    if rows := rows_of(record, only_winners=only_winners):
        verdicts = [*_verdicts_of_groups(record, end), _verdict(record, end), *_more_ties(record)]
        answers = _answers([entry for _, entry in rows])
        sections += [_table(rows, record["group_by"]), answers, "\n".join(map(wrap, verdicts))]
    if lines := record["attaining"]:
        named = first_few(list(map(str, lines)), NAMED_LINES)
        sections.append(wrap(f"Equal to a gate's value: line{'s' if lines[1:] else ''} {named}"))
    if path := record["certificate_file"]:
        sections.append(f"Certificate written to {printable(path)}")
    if path := record["results_file"]:
        sections.append(f"Results are in {printable(path)}")
    return "\n\n".join(filter(None, sections))


def bare(record: Record, *, only_winners: bool = False) -> str:
    """Any group's value, a line's number, its value in full and its edges, with tabs between."""
    lines = []
    for group, entry in rows_of(record, only_winners=only_winners):
        cells = [str(entry["line"]), repr(entry["eigenvalue"]), _edges(entry)]
        lines.append("\t".join(cells if group is None else [json.dumps(group["value"]), *cells]))
    return "\n".join(lines)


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


def _table(rows: list[Row], group_by: str | None) -> str:
    headings = ["line", "eigenvalue ", "status", "edges"]
    if group_by is not None:
        headings = [group_by, "of", *headings]
    cells = []
    for group, entry in rows:
        marks = "".join(mark for name, (mark, _) in MARKS.items() if entry[name])
        own = [entry["line"], shown_value(entry) + (marks or " "), entry["status"], _edges(entry)]
        if group is None:
            cells.append(own)
        elif entry is group["best"][0]:
            cells.append([value_of(group), f"{group['hypergraphs']:,}", *own])
        else:
            cells.append(["", "", *own])
    legend = [text for name, (_, text) in MARKS.items() if any(entry[name] for _, entry in rows)]
    return "\n".join([table(headings, cells, left={len(headings) - 2, len(headings) - 1}), *legend])


def _verdicts_of_groups(record: Record, end: str) -> Iterator[str]:
    """Groups with one verdict share a sentence."""
    if not record["groups"] or not record["finished"] or record["errors"]:
        return
    values = defaultdict[str, list[str]](list)
    for group in record["groups"]:
        values[_verdict_of_group(group, end)].append(value_of(group))
    for verdict, named in values.items():
        some = f"{record['group_by']} {', '.join(named)}"
        yield verdict.format(some if len(values) > 1 else "every group")


def _more_ties(record: Record) -> Iterator[str]:
    """Where every line that is listed may equal the first, so may some that are not."""
    for contest in record["groups"] or [record]:
        best = contest["best"]
        if 1 < len(best) < contest["hypergraphs"] and _may_equal(best[-1], best[0]):
            yield "More lines may tie than are shown. A larger --best shows them."
            return


def _verdict_of_group(group: Record, end: str) -> str:
    """With a place for the groups that it is about."""
    if group["unique"]:
        return f"Settled for {{}}: its top row alone has the {end} value."
    if group["settled"]:
        tie = ", in a tie" if group["best"][0]["tied"] else ""
        return f"Settled for {{}}: its top row has the {end} value{tie}{within(group['margin'])}."
    return (
        "Not settled for {}: another line may beat its top row by "
        f"{upper_bound(group['margin'])}."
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
    if record["groups"]:
        opening += " of all"
    if record["unique"]:
        return f"{opening}. No other line has it."
    if record["settled"]:
        tie = ", in a tie" if first["tied"] else ""
        return f"{opening}{tie}{within(record['margin'])}."
    if not record["finished"]:
        return "Not settled: the scan ended before its input did."
    if record["errors"]:
        return f"Not settled: {counted(record['errors'], 'line')} could not be read or solved."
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
