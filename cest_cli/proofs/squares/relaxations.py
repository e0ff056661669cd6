"""A semidefinite program that bounds a form, and what one costs to set up."""

from dataclasses import dataclass

from cest_cli.proofs.squares import layouts
from cest_cli.proofs.squares.effort import Effort, most_entries
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.metric import Metric
from cest_cli.proofs.squares.outer import Outer
from cest_cli.proofs.squares.program import Program
from cest_cli.runtime.arrays import Floats

TERM_ENTRIES = 14
"""About how many entries of Gram matrices a term needs, in the sparsest layout."""
TERM_WORK = 12000
"""Laying out a term takes this work. Certifying it costs as much again."""
BUILD_WORK = 2e6
BUILD_ENTRY_WORK = 400
"""Building a program takes this work, and this for each of its entries on top of that."""


@dataclass(frozen=True)
class Relaxation:
    metric: Metric
    whole: Form
    """The form to bound. That of the program lacks the terms of `outer`."""
    outer: Outer | None = None
    is_full: bool = True
    """Whether it has every monomial."""


def can_hold(term_count: float, effort: Effort) -> bool:
    """Tell whether the memory and the effort suffice for the smallest relaxation of such a form."""
    fits = TERM_ENTRIES * term_count <= most_entries()
    return fits and 2 * TERM_WORK * term_count <= effort.remaining


def build(form: Form, layout: layouts.Layout, sizes: Floats, effort: Effort) -> Metric:
    effort.spent += BUILD_WORK + BUILD_ENTRY_WORK * layouts.entry_count(layout)
    return Metric(Program(form, layout), sizes)
