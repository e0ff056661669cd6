"""`python recorder.py OUTPUT ARGUMENTS` runs pytest, and lists the guards that fire in its tests.

OUTPUT gets a JSON list of the file and the line of each.
"""

import json
import sys
from pathlib import Path

import pytest

from cest_cli.checker.failures import Malformed, Refuted

HELPERS = "require", "spend"
"""Functions that raise for their caller, which is then the guard."""

fired = set()


def record(error, *arguments):
    Exception.__init__(error, *arguments)
    frame = sys._getframe(1)
    while True:
        fired.add((str(Path(frame.f_code.co_filename).resolve()), frame.f_lineno))
        if frame.f_code.co_name not in HELPERS:
            return
        frame = frame.f_back


if __name__ == "__main__":
    Malformed.__init__ = Refuted.__init__ = record
    code = pytest.main(sys.argv[2:])
    Path(sys.argv[1]).write_text(json.dumps(sorted(fired)))
    sys.exit(code)
