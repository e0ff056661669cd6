"""The cache of object code on disk, with a folder for each state of the kernels' source."""

import contextlib
import hashlib
import os
import re
import shutil
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from cest_cli.runtime.errors import OutputError

PACKAGE = Path(__file__).parents[2]
KERNEL_FOLDERS = "runtime/", "runtime/jit/", "model/*/", "search/", "search/kernels/"
CHECKSUM_BYTES = 32
KEPT_SECONDS = 90 * 24 * 3600
"""The code of another installation is dropped once it has added none for this long."""

_CANNOT_CACHE = "The kernels cannot be cached. Set NUMBA_CACHE_DIR to a writable folder."
_imported = time.time()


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


def keep(name: str, code: bytes) -> None:
    """Store code. Racing writers leave one whole file."""
    folder = writable_folder()
    draft = folder / f"{name}.{os.getpid()}"
    try:
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(folder / name)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise OutputError(_CANNOT_CACHE) from None
    with contextlib.suppress(OSError):
        _drop_old_code(folder)


def writable_folder() -> Path:
    """Return the first folder that can take code."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    raise OutputError(_CANNOT_CACHE)


def _drop_old_code(current: Path) -> None:
    """Installations may share a cache, so each marks its own folder, and leaves the others'."""
    mark = f"used-by-{hashlib.sha256(bytes(PACKAGE)).hexdigest()[:16]}"
    (current / mark).touch()
    for old in current.parent.iterdir():
        if re.fullmatch(r"\w+_[0-9a-f]{24}\.o", old.name):  # No source claims it.
            old.unlink()
        elif old != current and re.fullmatch("kernels-[0-9a-f]{16}", old.name):
            marks = [path.name for path in old.glob("used-by-*")]
            if marks == [mark] or old.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(old)
            else:
                (old / mark).unlink(missing_ok=True)


def _folders() -> Iterator[Path]:
    """Yield a folder in each of the places that Numba's own cache uses, in the same order."""
    own = f"kernels-{source_digest()}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "cest" / own
        return
    yield PACKAGE / "runtime" / "jit" / "__pycache__" / own
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if user.is_absolute():
        yield user / "cest" / own


@cache
def source_digest() -> str:
    """Return a hash of every folder from which a kernel may take functions and constants."""
    digest = hashlib.sha256()
    for path in sorted(path for folder in KERNEL_FOLDERS for path in PACKAGE.glob(f"{folder}*.py")):
        if _imported < path.stat().st_mtime <= time.time():
            return os.urandom(8).hex()  # Upgraded under this process, whose code is the old one.
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
