"""The pool that the settings ask for."""

from cest_cli.model.settings import Settings
from cest_cli.runtime.workers.pool import Pool, Threads


def open_pool(settings: Settings) -> Pool:
    if settings.scheduler is None:
        return Threads(settings.threads)
    from cest_cli.runtime.workers.cluster import Cluster

    return Cluster(settings.scheduler)
