"""A reason why a table is not a plain list of edges."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import Any, Self

from cest_cli.hypergraph.phrases import Doubt

FEWEST_FOR_CERTAINTY = 5
"""A pattern on fewer rows than this is never a strong objection."""

Changes = Mapping[str, Any]
"""Keywords of `read`, to be added to those that the user gave."""


class Force(Enum):
    SLIGHT = auto()
    """Lists of edges look so too, and the reading with no options stays the likeliest."""
    STRONG = auto()
    """The cells contradict that reading, so it must compete with the others."""


class Objection(Doubt):
    """Its text says what was seen. The readings that follow it say what to do."""

    force: Force
    cause: str
    """A clause, such as "column 2 holds dates"."""
    as_read: Changes
    """The options which say that the table was read rightly all the same."""

    def __new__(
        cls, cause: str, force: Force = Force.SLIGHT, as_read: Changes | None = None
    ) -> Self:
        objection = super().__new__(cls, f"{cause[0].upper()}{cause[1:]}.")
        objection.force = force
        objection.cause = cause
        objection.as_read = as_read or {}
        return objection


class Evident(Objection):
    """One that the first rows show, whatever follows them."""


def strong_if(condition: object) -> Force:
    return Force.STRONG if condition else Force.SLIGHT
