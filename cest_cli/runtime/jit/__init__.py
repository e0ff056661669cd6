"""Runs a plain Python function as machine code, compiled by Numba and cached on disk.

A *kernel* takes numbers, C-contiguous arrays and named tuples of them, allocates nothing, and
returns an int. `call` either interprets it or runs its compiled form, which releases the GIL.

The last axis of an array with two or more axes is fixed at compile time. Such an array of integers
is read-only, and loops over its rows unroll. For floats the axis holds *lanes*, one for each
independent run: `x[i]` is then a NumPy row when interpreted and a SIMD register when compiled.
Lanes have the precision of their array, single or double. No arithmetic mixes lanes or reorders a
sum, so a run's result does not depend on its neighbours.
"""

from cest_cli.runtime.jit.marks import compiled_form, portable
from cest_cli.runtime.jit.runtime import call, call_on_numbers, side_by_side

__all__ = ["call", "call_on_numbers", "compiled_form", "portable", "side_by_side"]
