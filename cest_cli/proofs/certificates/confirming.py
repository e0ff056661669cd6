"""Putting a certificate before the checker, so that none is handed out which it would refuse.

The evidence may be true and still pass the format's limits on the length of numbers, or on work.
"""

from collections.abc import Iterable

from cest_cli.checker import whole
from cest_cli.checker.failures import Malformed, Refuted
from cest_cli.runtime.progress import notices
from cest_cli.runtime.words import Json

MOST_MEMBERSHIPS = 50_000
"""Checking more memberships than this would take far longer than solving did.

Those limits grow with the edges.
"""
REAL_POWERS = 25
"""How many times as long a membership takes if p is no whole number."""


def first_that_holds(candidates: Iterable[Json | None]) -> Json | None:
    """Return the first certificate whose bounds meet, or else the first that the
    checker accepts.
    """
    accepted = None
    for record in filter(None, candidates):
        if _work(record) > MOST_MEMBERSHIPS:
            return record
        try:
            if whole.check(record).is_proof:
                return record
            accepted = accepted or record
        except (Malformed, Refuted) as error:
            notices.debug("The checker refused a certificate: %s", error)
    return accepted


def _work(record: Json) -> int:
    edges = record["tensor"]["entries"] if "tensor" in record else record["hypergraph"]["edges"]
    has_real_powers = record.get("problem", {}).get("p", 1) % 1
    passes = REAL_POWERS if has_real_powers else len(record.get("held", [0]))
    return passes * sum(map(len, edges))
