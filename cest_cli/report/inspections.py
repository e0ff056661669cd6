"""The text of `cest inspect`."""

from cest_cli.formats.readings.advice import as_set
from cest_cli.formats.tables.columns import shell_word
from cest_cli.hypergraph.phrases import counted, printable, shortened
from cest_cli.report.layout import table, wrap
from cest_cli.words import Record

_LONGEST_NAME = 20
_LONGEST_EXAMPLE = 24


def inspection(record: Record) -> str:
    parts = [_verdict(record)]
    if record["columns"]:
        parts.append(_columns(record))
    if record["readings"]:
        parts.append(_readings(record))
    elif record["columns"]:
        parts.append("No reading works. Keep only the columns of vertices, with one edge a row.")
    return "\n\n".join(parts)


def _verdict(record: Record) -> str:
    name = "standard input" if record["file"] == "-" else printable(record["file"])
    if record["plain"]:
        return f"{name} is read with no doubt, in the format {record['format']}."
    reasons = (wrap(f"  {doubt[0].upper()}{doubt[1:]}", indent=2) for doubt in record["doubts"])
    return "\n".join([f"{name} is in doubt:", *reasons])


def _columns(record: Record) -> str:
    rows = [
        (
            column["number"],
            shortened(column["name"] or "", _LONGEST_NAME),
            column["kind"],
            f"{column['distinct']:,}",
            shortened(column["example"], _LONGEST_EXAMPLE),
        )
        for column in record["columns"]
    ]
    columns = table(["#", "Name", "Kind", "Distinct", "Example"], rows, left=(1, 2, 4))
    return f"Columns, in {counted(record['rows_profiled'], 'row')}:\n{columns}"


def _readings(record: Record) -> str:
    lines = ["Reading:" if record["plain"] else "Readings, the likeliest first:"]
    for reading in record["readings"]:
        words = [word if word.startswith("--") else shell_word(word) for word in reading["options"]]
        counts = f"{counted(reading['vertices'], 'vertex')}, {counted(reading['edges'], 'edge')}"
        example = f", such as {as_set(reading['first_edge'])}" if reading["edges"] else ""
        lines += [f"  {' '.join(words) or 'no further option'}", f"      {counts}{example}"]
    if record["sampled"]:
        lines.append("The counts are of a sample of the rows.")
    return "\n".join(lines)
