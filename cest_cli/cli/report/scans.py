"""The outcome of a scan."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from cest_cli.checker.scans import trait_of
from cest_cli.cli.report import gates
from cest_cli.cli.report.layout import table, wrap
from cest_cli.cli.report.numbers import rounded_up, shown_value, within
from cest_cli.runtime.phrases import counted, first_few, printable
from cest_cli.runtime.words import Json, Status
from cest_cli.solver.result import Bounds

NAMED_LINES = 20
_MORE_TIME = "A proof was still gaining when its time ran out, so try a longer --proof-time"
MARKS = {
    "tied": ("=", "= marks a tie."),
    "unseparated": ("?", "? marks an order that is not proved, and may be a tie."),
}


Row = tuple[Json | None, Json]
"""A line, with its group if lines are grouped."""


def headline(record: Json, title: str) -> str:
    line = f"{title}: {counted(record['hypergraphs'], 'hypergraph')}"
    if record["errors"]:
        line += f", and {counted(record['errors'], 'bad line')}"
    return line


def rows_of(record: Json, *, only_winners: bool) -> list[Row]:
    """Return the rows.

    With `only_winners`, a group shows only the lines that may have its best value.
    """
    if record["groups"] is None:
        return [(None, entry) for entry in record["best"]]
    return [
        (group, entry)
        for group in record["groups"]
        for entry in (_winners(group) if only_winners else group["best"])
    ]


def _winners(group: Json) -> list[Json]:
    first, *others = group["best"]
    if group["unique"]:
        return [first]
    return [first, *takewhile(lambda entry: _may_equal(entry, first), others)]


def _may_equal(entry: Json, first: Json) -> bool:
    ends = entry["bounds"], first["bounds"]
    lowest = max(-math.inf if each["lower"] is None else each["lower"] for each in ends)
    highest = min(math.inf if each["upper"] is None else each["upper"] for each in ends)
    return (entry["tied"] or entry["unseparated"]) and lowest <= highest


def value_of(group: Json) -> str:
    return ", ".join(
        "infinite" if value is None else str(value) for value in _listed(group["value"])
    )


def name_of(record: Json, group: Json) -> str:
    return trait_of(_listed(record["group_by"]), _listed(group["value"]))


def _listed(one_or_list: Any) -> list[Any]:
    return one_or_list if isinstance(one_or_list, list) else [one_or_list]


def text(record: Json, title: str, *, only_winners: bool = False) -> str:
    end = "smallest" if record["lowest"] else "largest"
    sections = [headline(record, title)]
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


def bare(record: Json, *, only_winners: bool = False) -> str:
    """Return any group's values, a line's number, its value in full and its edges, with tabs
    between.
    """
    lines = []
    for group, entry in rows_of(record, only_winners=only_winners):
        cells = [str(entry["line"]), repr(entry["eigenvalue"]), _as_json(entry["edges"])]
        lines.append(
            "\t".join(
                cells if group is None else [*map(json.dumps, _listed(group["value"])), *cells]
            )
        )
    return "\n".join(lines)


def gates_passed(record: Json) -> str:
    if record["passes_by_last_digit"]:
        return wrap(f"Every line passes the gates, though some {gates.BY_LAST_DIGIT}.")
    return "Every line passes the gates."


def gate_failure(record: Json) -> str | None:
    if entry := record["counterexample"]:
        gate = next(gate for gate in entry["gates"] if gate["outcome"] == "broken")
        verdict = f"line {entry['line']} is a counterexample"
    elif entry := record["undecided"]:
        gate = next(gate for gate in entry["gates"] if gate["outcome"] == "open")
        verdict = f"the bounds leave line {entry['line']} open"
    else:
        return None if record["finished"] else "the scan ended before its input did."
    advice = gates.margin_advice(gate, entry["eigenvalue"], has_expect=False)
    if entry["lacked_time"] and gate["outcome"] == "open":
        advice = f". {_MORE_TIME}{advice}"
    return (
        f"{verdict}{gates.though(gate['within_last_digit'])}, with {_value(entry)}: "
        f"{_edges(entry)}\nIt must be {gate['side']} {gate['limit']}, and "
        f"{gates.excess(gate | {'within_last_digit': False})}{advice}."
    )


def _table(rows: list[Row], group_by: str | list[str] | None) -> str:
    headings = ["line", "eigenvalue ", "status", "edges"]
    if group_by is not None:
        headings = [", ".join(_listed(group_by)), "of", *headings]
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


def _verdicts_of_groups(record: Json, end: str) -> Iterator[str]:
    """Groups with one verdict share a sentence."""
    if not record["groups"] or not record["finished"] or record["errors"]:
        return
    values = defaultdict[str, list[Json]](list)
    for group in record["groups"]:
        values[_verdict_of_group(group, end)].append(group)
    for verdict, groups in values.items():
        some = f"{record['group_by']} {', '.join(map(value_of, groups))}"
        if isinstance(record["group_by"], list):
            some = "; ".join(name_of(record, group) for group in groups)
        yield verdict.format(some if len(values) > 1 else "every group")


def _more_ties(record: Json) -> Iterator[str]:
    """Where every line that is listed may equal the first, so may some that are not."""
    for contest in record["groups"] or [record]:
        best = contest["best"]
        if 1 < len(best) < contest["hypergraphs"] and _may_equal(best[-1], best[0]):
            yield "More lines may tie than are shown. A larger --best shows them."
            return


def _verdict_of_group(group: Json, end: str) -> str:
    """Return a group's verdict, with a place for the groups that it is about."""
    though = gates.though(group["within_last_digit"])
    if group["unique"]:
        return f"Settled for {{}}: its top row alone has the {end} value{though}."
    if group["settled"]:
        tie = ", in a tie" if group["best"][0]["tied"] else ""
        margin = within(group["margin"])
        return f"Settled for {{}}: its top row has the {end} value{tie}{margin}{though}."
    return (
        f"Not settled for {{}}: another line may beat its top row by {rounded_up(group['margin'])}."
    )


def _answers(entries: list[Json]) -> str:
    lines = []
    for entry in entries:
        if entry["exact"]:
            lines.append(f"Line {entry['line']}, exactly: {entry['exact']['text']}")
        if entry["digits"]:
            lines.append(f"Line {entry['line']}, proved digits: {entry['digits']}")
    return "\n".join(lines)


def _verdict(record: Json, end: str) -> str:
    first = record["best"][0]
    opening = f"Settled: line {first['line']} has the {end} value"
    if record["groups"]:
        opening += " of all"
    opening += gates.though(record["within_last_digit"])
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
        f", by up to {rounded_up(record['margin'])}."
    ) + (f" {_MORE_TIME}." if record["lacked_time"] else "")


def _value(entry: Json) -> str:
    if entry["status"] == Status.PROVED:
        return f"the value {shown_value(entry)}"
    return f"a value in {Bounds(**entry['bounds']).interval(9)}"


def _edges(entry: Json) -> str:
    """Return the edges as a line of the input, in which each edge ends in any weight."""
    if "weights" not in entry:
        return _as_json(entry["edges"])
    weights = entry.get("exact_weights") or [repr(w).removesuffix(".0") for w in entry["weights"]]
    pairs = zip(entry["edges"], weights, strict=True)
    return f"[{','.join(f'{_as_json(edge)[:-1]},{weight}]' for edge, weight in pairs)}]"


def _as_json(edges: list[Any]) -> str:
    return printable(json.dumps(edges, separators=(",", ":"), ensure_ascii=False))
