"""How much of the machine this process may use."""

import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

ROOT = Path("/")


def usable_cores() -> int:
    """Return the cores that it may run on, and that every quota above it pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [
        _numbers(group / "cpu.max")
        or _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        for group in _cgroups("cpu", ROOT)
    ]
    return min([cores or 1, *(math.ceil(q[0] / q[1]) for q in quotas if len(q) == 2)])


def usable_memory() -> float:
    """Return the least of the bytes that are installed, every cgroup's limit and `ulimit -v`."""
    try:
        import resource
    except ImportError:  # Windows
        return math.inf
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for group in _cgroups("memory", ROOT):
        limits += _numbers(group / "memory.max") + _numbers(group / "memory.limit_in_bytes")
    return min(limit for limit in limits if limit > 0)


@cache
def _cgroups(controller: str, root: Path) -> list[Path]:
    """Return this process's cgroup and those above it, in version 2 and in version 1.

    A container often sees only its own group, mounted at the top. Then the lower folders are
    missing, and the top one has the limit.
    """
    top = root / "sys/fs/cgroup"
    groups = [top, top / controller]
    for controllers, path in _memberships(root):
        if not controllers or controller in controllers.split(","):
            own = PurePosixPath(path.lstrip("/"))
            mounts = {top / controllers, top / controller} if controllers else {top}
            groups += [mount / part for mount in mounts for part in (own, *own.parents)]
    return [group for group in set(groups) if group.is_dir()]


def _memberships(root: Path) -> Iterator[list[str]]:
    for line in _text(root / "proc/self/cgroup").splitlines():
        if line.count(":") >= 2:
            yield line.split(":", 2)[1:]


def _numbers(path: Path) -> list[int]:
    """Return a file's numbers. There are none if it is missing, or if it says "max" or −1."""
    words = _text(path).split()
    return [int(word) for word in words] if all(w.isdigit() and int(w) for w in words) else []


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


ONE_BLAS_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "MKL", "BLIS")}
"""These settings go into the environment of a process, before it loads NumPy."""
