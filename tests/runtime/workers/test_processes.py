import operator

import pytest

from cest_cli import CestError
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers import processes


@pytest.fixture
def worker():
    worker = processes.Worker()
    yield worker
    worker.close()


def test_a_worker_passes_on_results_and_errors_and_reports_its_death(worker):
    """Each function gets the worker's progress as its last argument."""
    with pytest.raises(AttributeError, match="missing"):
        worker.call(operator.attrgetter("missing"), ())
    worker.stop()
    assert worker.call(operator.attrgetter("stopped"), ()) is False  # A stop ends with its call.
    worker._process.kill()
    with pytest.raises(CestError, match="worker process died"):
        worker.call(operator.truth, ())


def test_an_error_in_a_call_reaches_the_caller_and_leaves_no_process(monkeypatch):
    monkeypatch.setattr(processes, "WORTH_STARTING", -1)
    with processes.Processes(2) as pool, pytest.raises(AttributeError, match="missing"):
        list(pool.map(operator.attrgetter("missing"), [()] * 4, Progress()))
    (worker,) = pool._workers
    assert worker._process.returncode is not None
