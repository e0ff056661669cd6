import pytest

from cest_cli.runtime import machine

V2 = {
    "proc/self/cgroup": "0::/slurm/job/step\n",
    "sys/fs/cgroup/slurm/cpu.max": "100000 100000\n",
    "sys/fs/cgroup/slurm/job/memory.max": "123456789\n",
    "sys/fs/cgroup/slurm/job/step/cpu.max": "max 100000\n",
    "sys/fs/cgroup/slurm/job/step/memory.max": "max\n",
}
V1 = {
    "proc/self/cgroup": "5:memory:/slurm/job/step\n3:cpu,cpuacct:/slurm/job\n1:name=systemd:/\n",
    "sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us": "50000\n",
    "sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/cpu,cpuacct/slurm/job/cpu.cfs_quota_us": "-1\n",
    "sys/fs/cgroup/cpu,cpuacct/slurm/job/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes": "123456789\n",
    "sys/fs/cgroup/memory/slurm/job/step/memory.limit_in_bytes": "9223372036854771712\n",
}
CONTAINER = {
    "proc/self/cgroup": "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "100000\n",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "123456789\n",
}


@pytest.mark.parametrize("files", [V2, V1, CONTAINER], ids=["v2", "v1", "container"])
def test_the_tightest_cgroup_above_the_process_counts(files, tmp_path, monkeypatch):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert (machine.usable_cores(), machine.usable_memory()) == (1, 123456789)
