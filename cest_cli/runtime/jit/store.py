"""The cache of object code on disk."""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
CHECKSUM_BYTES = 32


def fetch(name: str) -> bytes | None:
    """Return the code stored under this name, unless it is missing or damaged."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum = stored[:CHECKSUM_BYTES]
            code = stored[CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def keep(name: str, code: bytes) -> bool:
    """Store code in the first folder that takes it. Racing writers leave one whole file."""
    for folder in _folders():
        draft = folder / f"{name}.{os.getpid()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(folder / name)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()
        else:
            return True
    return False


def _folders() -> Iterator[Path]:
    """Yield the places that Numba's own cache uses, in the same order."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "cest"
        return
    yield PACKAGE / "runtime" / "jit" / "__pycache__"
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if user.is_absolute():
        yield user / "cest"
