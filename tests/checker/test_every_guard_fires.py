"""A new guard in the checker needs a certificate that it rejects."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

from checker.recorder import HELPERS

from cest_cli import checker

HERE = Path(__file__).parent
FILES = "guards", "tensor_guards", "scan_guards", "budget", "new_kinds"
CHOSEN = "not falsehood and not TestByItself"
"""A guard that only a random change reaches has no test of its reason."""


def is_guard(node):
    if isinstance(node, ast.Raise):
        return not ast.unparse(node).startswith("raise ValueError")  # For `json`, which is caught.
    return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in HELPERS


def test_every_guard_rejects_a_certificate_of_the_tests(tmp_path):
    output = tmp_path / "fired.json"
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner", "-k", CHOSEN]
    files = [HERE / f"test_{name}.py" for name in FILES]
    done = subprocess.run(
        [sys.executable, HERE / "recorder.py", output, *options, *files],
        env={name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    fired = {tuple(place) for place in json.loads(output.read_text())}

    guards = [
        (path, node)
        for path in sorted(Path(checker.__file__).resolve().parent.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if is_guard(node)
    ]
    silent = [
        f"{path.name}:{node.lineno}: {ast.unparse(node)}"
        for path, node in guards
        if not any((str(path), line) in fired for line in range(node.lineno, node.end_lineno + 1))
    ]
    assert len(guards) > 100
    assert not silent, "\n".join(["No test fires:", *silent])
