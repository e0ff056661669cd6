"""`python3 -m checker CERTIFICATE`. It exits 0 if that holds, 1 if not, and 2 if malformed."""

import argparse
import gzip
import io
import sys
import zlib

from . import whole
from .failures import Malformed, Refuted
from .statement import statement

GZIP_MARK = b"\x1f\x8b"
ALWAYS_UNPACKED = 2**27
BEST_RATIO = 100
"""Beyond so many bytes, a file may unpack to this many times its size. Honest ones need less."""


def main() -> int:
    parser = argparse.ArgumentParser("checker", description="Confirm a certificate of cest.")
    parser.add_argument("certificate", help="a .json or .json.gz file")
    parser.add_argument(
        "--require-proof", action="store_true", help="exit 1 unless the bounds meet"
    )
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        finding = whole.check(whole.parse(_read(arguments.certificate)))
    except Malformed as error:
        print(f"Error: the certificate cannot be checked: {error}.", file=sys.stderr)
        return 2
    except Refuted as error:
        print(f"The certificate does not hold: {error}.")
        return 1
    print("\n".join(statement(finding)))
    return 1 if arguments.require_proof and not finding.is_proof else 0


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            content = file.read()
        if not content.startswith(GZIP_MARK):
            return content
        most = max(ALWAYS_UNPACKED, BEST_RATIO * len(content))
        with gzip.open(io.BytesIO(content)) as packed:
            content = packed.read(most + 1)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise Malformed(f"it cannot be read ({error})") from None
    if len(content) > most:
        raise Malformed("it unpacks to an absurd size")
    return content


if __name__ == "__main__":
    sys.exit(main())
