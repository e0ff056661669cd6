import os
import signal
from pathlib import Path

import pytest
from command import Cest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from cest_cli import InputError, read
from cest_cli.proofs.squares import effort

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules are imported so far. A test's examples
# would then depend on the tests that its worker ran before it.
providers._get_local_constants = providers.Constants


@pytest.fixture(autouse=True, scope="session")
def signals_reach_commands():
    """Under `nohup` or in the background, a signal may be ignored, and commands would inherit that.

    They do not inherit a handler, so one that does nothing gives them the default.
    """
    for number in signal.SIGHUP, signal.SIGINT, signal.SIGTERM:
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture
def data():
    """The folder of public data sets. Tests that ask for it skip when CEST_DATA is unset."""
    if not os.environ.get("CEST_DATA"):
        pytest.skip("CEST_DATA is unset")
    return Path(os.environ["CEST_DATA"]).resolve()


@pytest.fixture
def cest(tmp_path):
    """The installed command, run in an empty folder."""
    command = Cest(tmp_path)
    yield command
    command.end_all()


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file of this name, and give its path."""

    def save(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def edges_of():
    """A hypergraph's edges as lists of labels."""

    def edges_of(graph):
        labels = graph.labels[graph.members].tolist()
        return [labels[a:b] for a, b in zip(graph.offsets, graph.offsets[1:], strict=False)]

    return edges_of


@pytest.fixture
def refusal():
    """The message with which a file is refused, having checked that it names the file."""

    def refusal(path, **options):
        with pytest.raises(InputError) as error:
            read(path, **options)
        assert error.value.message.startswith(f"{path}: ")
        return error.value.message

    return refusal


@pytest.fixture
def brief(monkeypatch):
    """Little default effort on a proof."""
    monkeypatch.setattr(effort, "DEFAULT_WORK", 1e8)
