"""The tensor A_α = α D + (1 − α) A."""

from fractions import Fraction

from cest_cli.model.problems.tensor_kind import TensorKind
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.rationals import as_fraction, written

_SPECIAL = 0, 0.5, 1
"""Theorems apply at just these values of α, and must not take a neighbour for one of them."""


class Alpha(TensorKind):
    @property
    def parameters(self) -> dict[str, Fraction]:
        return {"alpha": self.exact_diagonal}


def alpha_tensor(alpha: object, *, for_solving: bool = True) -> Alpha:
    share = as_fraction(alpha)
    if share is None or not 0 <= share <= 1:
        raise UsageError(f"{option('--alpha')} is {alpha}. It must be a number from 0 to 1.")
    if for_solving and float(share) in _SPECIAL and share not in _SPECIAL:
        raise UsageError(
            f"{option('--alpha')} is too close to {float(share):g} for double precision to tell "
            "them apart. Give fewer digits."
        )
    return Alpha("alpha", f"tensor A_α with α = {written(share)}", share, 1 - share)
