"""The text of `cest inspect`."""

from cest_cli.cli.report.layout import table, wrap
from cest_cli.runtime.phrases import counted, first_few, printable, shortened
from cest_cli.runtime.words import Json

_LONGEST_NAME = 20
_LONGEST_EXAMPLE = 24
_MOST_LABELS = 6


def inspection(record: Json) -> str:
    parts = [_verdict(record)]
    if record["columns"] and "Its columns are" not in parts[0]:
        parts.append(_columns(record))
    parts += map(_reading, record["readings"])
    return "\n\n".join(parts)


def _verdict(record: Json) -> str:
    name = "standard input" if record["file"] == "-" else printable(record["file"])
    if record["plain"]:
        return f"{name} is read with no doubt, in the format {record['format']}."
    lines = [line for doubt in record["doubts"] for line in doubt.split("\n")]
    reasons = (
        f"  {line}" if line.startswith(" ") else wrap(f"  {line}", indent=2) for line in lines
    )
    return "\n".join([f"{name} is {'in doubt' if record['readings'] else 'refused'}:", *reasons])


def _columns(record: Json) -> str:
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


def _reading(reading: Json) -> str:
    counts = f"{counted(reading['vertices'], 'vertex')} and {counted(reading['edges'], 'edge')}"
    if not reading["edges"]:
        return f"It has {counts}."
    labels = [shortened(label, _LONGEST_NAME) for label in reading["first_edge"]]
    return wrap(f"It has {counts}, such as {{{first_few(labels, _MOST_LABELS)}}}.")
