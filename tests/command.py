"""Runs `cest` as a user's script would."""

import json
import shlex
import subprocess
import sys
import time
from pathlib import Path

BIN = Path(sys.executable).parent
ROOT = Path(__file__).parents[1]
TWO_EDGES, TWO = "1 2 3 4\n4 5 6 7\n", 2**0.25


def _refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


def parse(text):
    return json.loads(text, parse_constant=_refuse)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


class Cest:
    def __init__(self, folder):
        self.folder = folder
        self._started = []

    def write(self, name, text=TWO_EDGES):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)

    def start(self, line, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.PIPE}
        command = [BIN / "cest", *shlex.split(line)]
        self._started.append(
            subprocess.Popen(command, cwd=self.folder, text=True, **pipes | options)
        )
        return self._started[-1]

    def end_all(self):
        """So that a test that fails leaves nothing running."""
        for process in self._started:
            process.kill()
            process.wait()

    def finish(self, process, code=0, stdin=None):
        try:
            out, err = process.communicate(stdin, timeout=240)
        finally:
            process.kill()
        assert "Traceback" not in err, err
        assert process.returncode == code, err
        return subprocess.CompletedProcess(process.args, code, out, err)

    def __call__(self, line, code=0, stdin=None, **options):
        return self.finish(self.start(line, **options), code, stdin)

    def json(self, line, code=0, **options):
        return parse(self(f"{line} --json", code, **options).stdout)

    def lines(self, name="out.jsonl"):
        return [parse(line) for line in (self.folder / name).read_text().splitlines()]

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}
