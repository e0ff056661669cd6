"""The cells of a JSON array of records, or of JSON Lines. The keys name the columns."""

import json
import math
import re
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from cest_cli.errors import InputError
from cest_cli.files.cells import Grid, grid_of
from cest_cli.files.limits import check_content
from cest_cli.rationals import SAFE_DIGITS

_ARRAY = re.compile(rb'\s*\[\s*\{\s*"[^"\n]*"\s*:')
_LINE = rb'\s*\{\s*"[^"\n]*"\s*:.*\}[ \t]*'
_LINES = re.compile(_LINE + rb"\n\s*\{")
_LINE_ENDINGS = (".jsonl", ".ndjson")
_HYPERGRAPHX = re.compile(rb'"hypergraph_type"\s*:|"type"\s*:\s*"edge"')
_BYTES_PER_CELL = 32
_TOO_DEEP = "the JSON nests too deeply. Flatten or remove its metadata."


def holds_records(text: bytes, name: str) -> bool:
    """Hypergraphx's files are records too, but have a format of their own."""
    if _ARRAY.match(text):
        is_other = b'"interaction"' in text or b'"hypergraph_type"' in text
        return not (is_other and _HYPERGRAPHX.search(text))
    return bool(_LINES.match(text) or (name.endswith(_LINE_ENDINGS) and re.match(_LINE, text)))


def read_records(text: bytes) -> Grid:
    if _ARRAY.match(text):
        records = parse_json(text)
    else:
        lines = enumerate(text.split(b"\n"), 1)
        records = [parse_json(line, number) for number, line in lines if line.strip()]
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise InputError(f"item {number} is no record, as those before it are. Remove it.")
    return grid_of_records(records)


def grid_of_records(records: Sequence[Mapping[Any, Any]]) -> Grid:
    names = list(dict.fromkeys(name for record in records for name in record))
    check_content(_BYTES_PER_CELL * len(names) * len(records))
    try:
        return grid_of(
            [[record.get(name) for record in records] for name in names], [*map(str, names)]
        )
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def parse_json(text: bytes, first_line: int = 1) -> Any:
    try:
        return json.loads(text.decode(), parse_float=_as_typed)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {first_line + error.lineno - 1}, column {error.colno}: the JSON is not valid "
            f"({error.msg}). Correct it, or fetch the file again if it is cut short."
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except (ValueError, ArithmeticError):
        raise InputError("a number in the JSON has thousands of digits. Shorten it.") from None


def _as_typed(numeral: str) -> float | Decimal:
    """A double, unless that would stand for another number."""
    double = float(numeral)
    is_short = len(numeral) <= SAFE_DIGITS and abs(double) >= sys.float_info.min
    if is_short or repr(double) == numeral or math.isinf(double):
        return double
    typed = Decimal(numeral)
    return double if typed == Decimal(repr(double)) else typed
