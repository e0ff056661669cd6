"""The words of the JSON, as objects that still equal their strings and print as them."""

from enum import StrEnum
from fractions import Fraction
from typing import Any, Self

from cest_cli.runtime.rationals import written

SCHEMA = 1

Json = dict[str, Any]
"""A JSON object."""


class Word(StrEnum):
    """An enumeration that prints as its string inside a list or a tuple too."""

    def __repr__(self) -> str:
        return repr(self.value)


class Status(Word):
    """What a result promises. `docs/method.md` says exactly."""

    PROVED = "proved"
    BEST_FOUND = "best found"
    NOT_CONVERGED = "not converged"


class Named(str):
    """A name with attributes. Two of them are equal only if their attributes are."""

    def __new__(cls, name: str, *_: object) -> Self:
        return super().__new__(cls, name)

    def __eq__(self, other: object) -> bool:
        return str(self) == other if not isinstance(other, Named) else self._key == other._key

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    @property
    def _key(self) -> tuple[str, dict[str, object]]:
        return str(self), vars(self)

    @property
    def parameters(self) -> dict[str, Fraction]:
        """What the JSON needs beside the name."""
        return {}

    @property
    def label(self) -> str:
        """The name with its parameters, such as `p=2.5` or `p=7/3`."""
        pairs = (f"{name}={written(value)}" for name, value in self.parameters.items())
        return ",".join(pairs) or str(self)
