"""A general tensor as the solver works on it, with weights whose sizes have the mean 1."""

import numpy as np

from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.whole import Whole
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.watch import Watch
from cest_cli.solver.instance import Scaled

_LEAST_WEIGHT = 1e-280


class TensorInstance(Scaled):
    given: SymmetricTensor
    graph: SymmetricTensor
    whole: Whole[SymmetricTensor]

    def __init__(self, tensor: SymmetricTensor, backend: Backend, tol: float, watch: Watch) -> None:
        self.given = tensor
        self.unit = tensor.mean_weight
        self.graph = in_mean_sizes(tensor)
        self.whole = Whole(self.graph, backend, tol, watch)

    @property
    def is_exact(self) -> bool:
        return False


def in_mean_sizes(tensor: SymmetricTensor) -> SymmetricTensor:
    weights = tensor.signed_weights / tensor.mean_weight
    if np.abs(weights).min() < _LEAST_WEIGHT:
        raise InputError(
            f"Some entries are over {1 / _LEAST_WEIGHT:.0e} times smaller than others, which "
            "double precision cannot hold. Set them to 0."
        )
    return tensor.with_weights(weights)
