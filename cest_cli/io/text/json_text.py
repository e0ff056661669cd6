"""JSON, with every digit of its numbers."""

import json
import math
import sys
from decimal import Decimal
from typing import Any

from cest_cli.runtime.errors import InputError
from cest_cli.runtime.rationals import SAFE_DIGITS


def parse_json(text: bytes, first_line: int = 1) -> Any:
    try:
        return json.loads(text.decode(), parse_float=_as_typed)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {first_line + error.lineno - 1}, column {error.colno}: the JSON is not valid "
            f"({error.msg}). Correct it, or fetch the file again if it is cut short."
        ) from None
    except RecursionError:
        raise InputError("the JSON nests too deeply. Flatten or remove its metadata.") from None
    except (ValueError, ArithmeticError):
        raise InputError("a number in the JSON has thousands of digits. Shorten it.") from None


def _as_typed(numeral: str) -> float | Decimal:
    """Return a double, unless that would stand for another number than the one typed."""
    double = float(numeral)
    is_short = len(numeral) <= SAFE_DIGITS and abs(double) >= sys.float_info.min
    if is_short or repr(double) == numeral or math.isinf(double):
        return double
    typed = Decimal(numeral)
    return double if typed == Decimal(repr(double)) else typed
