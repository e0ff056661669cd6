import numpy as np
import pytest

from cest_cli import InputError, families, solve
from cest_cli.solver.status import Tolerance, status_of


@pytest.mark.parametrize(
    ("attained", "bound", "tolerance", "status"),
    [
        (1, 1 + 1.9e-8, Tolerance(1, 1), "proved"),
        (1, 1 + 2.1e-8, Tolerance(1, 1), "best found"),
        (-1, -1 - 2.1e-8, Tolerance(1, 1), "best found"),
        (0, 0.9e-9, Tolerance(1, 1e-6), "proved"),
        (0, 1.1e-9, Tolerance(1, 1e-6), "best found"),
        (1, None, Tolerance(1, 1), "best found"),
        (1, np.inf, Tolerance(1, 1), "best found"),
        (1, np.nan, Tolerance(1, 1), "best found"),
    ],
)
def test_only_bounds_that_meet_are_a_proof(attained, bound, tolerance, status):
    assert status_of(attained, bound, tolerance) == status
    assert status_of(attained, bound, tolerance, is_eigenpair=False) == "not converged"


def test_a_value_past_the_largest_double_is_refused():
    """A triangle's value is twice its weight."""
    triangle = families.complete(2, 3).edges
    assert solve(triangle, weights=[5e307] * 3).eigenvalue == pytest.approx(1e308)
    with pytest.raises(InputError, match="Scale the weights down"):
        solve(triangle, weights=[1e308] * 3)
