import numpy as np
import pytest

from cest_cli.proofs.squares import cone


def by_lapack(stack):
    values, vectors = np.linalg.eigh(stack)
    return np.einsum("bij,bj,bkj->bik", vectors, np.minimum(values, 0), vectors)


def symmetric(stream, size):
    stack = stream.standard_normal((2, size, size))
    return stack + stack.swapaxes(1, 2)


@pytest.mark.parametrize("size", [1, 2, 3, cone.BATCHED])
def test_negative_parts_are_lapacks(size):
    identity = np.eye(size)[None]
    stack = np.vstack(
        [symmetric(np.random.default_rng(0), size), identity, -identity, 0 * identity]
    )
    assert cone.negative_parts(stack) == pytest.approx(by_lapack(stack), abs=1e-12)


def test_a_tracker_follows_a_drifting_stack_for_less_work():
    stream = np.random.default_rng(0)
    size = 2 * cone.TRACKED
    stack = np.diag(np.r_[-3, -2, -1, np.linspace(1, 4, size - 3)]) + 0.01 * symmetric(stream, size)
    tracker = cone.Tracker()
    for _ in range(5):
        stack += 1e-4 * symmetric(stream, size)
        assert np.abs(tracker(stack) - by_lapack(stack)).max() < 1e-4
    assert tracker.work(stack.shape) < cone.work(2, size) / 2
    tracker.forget()
    assert np.abs(tracker(-stack) - by_lapack(-stack)).max() < 1e-12
