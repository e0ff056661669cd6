"""The outcomes of `--at-most` and `--at-least`, in words."""

from collections.abc import Iterable
from decimal import Decimal

from cest_cli.runtime.words import Json

BY_LAST_DIGIT = "by less than the last digits of the weights could change, if those are rounded"
SMALL = Decimal("0.001")
"""An excess below this share of the value may come from a limit that was rounded."""
PROOF_TOLERANCE = Decimal("1e-8")


def passes(gates: Iterable[Json]) -> list[str]:
    """Return a sentence for each gate that was asked for and passed. The others are errors."""
    return [
        f"It is {gate['side']} {gate['limit']}{though(gate['within_last_digit'])}."
        for gate in gates
        if gate["outcome"] == "passed" and "excess" in gate
    ]


def failures(gates: Iterable[Json], value: float, *, has_expect: bool = True) -> list[str]:
    """Return what was expected and what was found, for each gate that was not passed."""
    causes = {"broken": "it is proved not to be", "open": "the bounds leave that open"}
    return [
        f"expected the value to be {gate['side']} {gate['limit']}, but {causes[gate['outcome']]}: "
        f"{excess(gate)}{margin_advice(gate, value, has_expect=has_expect)}"
        for gate in gates
        if gate["outcome"] in causes
    ]


def excess(gate: Json) -> str:
    least, most = gate["excess"]
    direction = "above" if gate["side"] == "at most" else "below"
    if gate["outcome"] == "open":
        return f"it may be {direction} that by up to {most}"
    return f"it is {direction} that by at least {least}{though(gate['within_last_digit'])}"


def margin_advice(gate: Json, value: float, *, has_expect: bool) -> str:
    """Return how to write a margin into the limit, where the excess is small.

    It opens a new sentence.
    """
    most = Decimal(gate["excess"][1])
    size = abs(Decimal(value))
    if most > SMALL * size and (size or gate["outcome"] == "broken"):
        return ""
    if gate["outcome"] == "open":  # Other bounds at the limit may be as wide as a proof's.
        most = max(most, PROOF_TOLERANCE * size)
    margin = f"{'+' if gate['side'] == 'at most' else '-'}1e{most.adjusted() + 1}"
    flag = f"--{gate['side'].replace(' ', '-')}"
    expect = " To compare with a rounded value, use --expect." if has_expect else ""
    return (
        f". A gate is exact.{expect} To allow a margin, write it into the limit: "
        f"{flag} '{gate['limit']}{margin}'"
    )


def though(is_within_last_digit: bool) -> str:
    """Return the end of a sentence whose verdict may turn on how the weights were rounded."""
    return f", though {BY_LAST_DIGIT}" if is_within_last_digit else ""
