"""A certificate's file."""

import json

from cest_cli.io.output.atomic import is_stream
from cest_cli.io.output.target import Target
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.words import Json


def check_certificate_path(path: str) -> None:
    if not (path.lower().endswith((".json", ".json.gz")) or is_stream(path)):
        raise UsageError(
            f"{option('--certificate')} {printable(path)}: the name must end in .json or .json.gz."
        )


def save_certificate(record: Json, path: str) -> None:
    Target(path).write([json.dumps(record, separators=(",", ":")).encode(), b"\n"])
