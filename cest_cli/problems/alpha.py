"""The tensor A_α = α D + (1 − α) A."""

from numbers import Real

from cest_cli.errors import UsageError
from cest_cli.messages import option
from cest_cli.problems.tensor_kind import TensorKind


class Alpha(TensorKind):
    @property
    def parameters(self) -> dict[str, float]:
        return {"alpha": self.diagonal}


def alpha_tensor(alpha: float) -> Alpha:
    if not (isinstance(alpha, Real) and 0 <= alpha <= 1):
        raise UsageError(f"{option('--alpha')} is {alpha!r}. It must be a number from 0 to 1.")
    share = float(alpha) + 0.0
    return Alpha("alpha", f"tensor A_α with α = {share:.12g}", share, 1 - share)
