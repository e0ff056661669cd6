"""Decorators that tell the compiler about a function, without importing the compiler."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = Callable[..., Any]
F = TypeVar("F", bound=Function)

MARKED: dict[Function, Function] = {}
"""For each function that kernels may call, the function to compile in its place."""


def portable(function: F) -> F:
    """The same source serves interpreted and compiled."""
    MARKED[function] = function
    return function


def compiled_form(reference: Function) -> Callable[[F], F]:
    """Compiled callers of `reference`, which is whole-array NumPy, get these loops instead."""

    def mark(loops: F) -> F:
        MARKED[reference] = loops
        return loops

    return mark
