"""Calling a kernel.

Importing Numba and opening its cache take longer than most solves. So the cache holds finished
object code, which llvmlite links in a few milliseconds, and only a miss imports Numba.
"""

import ctypes
import hashlib
import os
import sys
import threading
import time
from array import array
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from cest_cli.runtime.errors import CompilerError
from cest_cli.runtime.jit import store
from cest_cli.runtime.jit.arguments import ArgumentType, flatten
from cest_cli.runtime.jit.marks import Function
from cest_cli.runtime.progress import current_progress, notices, wait_unless

KERNEL_FOLDERS = "runtime/", "runtime/jit/", "model/*/", "search/", "search/kernels/"

SECONDS_AFTER_COMPILING = 3.0
"""Compiling leaves this much of a time limit, so that the wait is not for nothing."""

_Entry = Callable[[int], int]

_imported = time.time()
_linking = threading.Lock()
_linked: dict[tuple[Function, ArgumentType], _Entry] = {}
_failures: list[str] = []
_compiling = threading.Lock()
"""A compilation that was given up runs on, and the next one must wait for it."""


class _Interrupted(Exception):
    pass


def call(kernel: Function, *arguments: Any, compiled: bool = True) -> int:
    """Run a kernel. Either way, floating-point trouble is silent and gives inf or NaN.

    Raises CompilerError if the machine code cannot be had.
    """
    if not compiled:
        with np.errstate(all="ignore"):
            return kernel(*arguments)
    words: list[int] = []
    key = kernel, flatten(arguments, words)
    if key not in _linked:
        with _linking:
            if key not in _linked:
                _linked[key] = _link_or_explain(*key)
    packed = array("q", words)
    return _linked[key](packed.buffer_info()[0])


def _link_or_explain(kernel: Function, kind: ArgumentType) -> _Entry:
    if not _failures:
        try:
            if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
                raise RuntimeError("NUMBA_DISABLE_JIT is set")
            return _link(kernel, kind)
        except _Interrupted:
            raise CompilerError(
                "Compiling was interrupted, and will start again next time."
            ) from None
        except MemoryError:
            raise
        except Exception as error:  # A missing, mismatched or changed library can raise anything.
            _failures.append((str(error).strip() or repr(error)).splitlines()[0][:120])
    raise CompilerError(
        f"Numba's compiler cannot be used here ({_failures[0]}). NumPy and SciPy do the work "
        "instead, more slowly."
    )


def _link(kernel: Function, kind: ArgumentType) -> _Entry:
    import llvmlite.binding as llvm

    engine, machine, processor = _host()
    identity = repr((kernel.__module__, kind, processor, _source_digest()))
    symbol = f"{kernel.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:24]}"
    code = store.fetch(f"{symbol}.o")
    if code is None:
        code = _compile(kernel, kind, symbol, machine)
        if not store.keep(f"{symbol}.o", code):
            notices.info("The kernels cannot be cached. Set NUMBA_CACHE_DIR to a writable folder.")
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(engine.get_function_address(symbol))


def _compile(kernel: Function, kind: ArgumentType, symbol: str, machine: Any) -> bytes:
    """Ctrl-C ends the wait. A time limit does not, or a script with one might never get a cache."""
    progress = current_progress()
    if progress.is_abandoned:
        raise _Interrupted
    seconds_left = min(progress.deadline - time.monotonic(), SECONDS_AFTER_COMPILING)
    from cest_cli.runtime.jit.compiler import compile_kernel

    def work() -> bytes:
        with _compiling:
            return compile_kernel(kernel, kind, symbol, machine)

    notices.info("Compiling kernels for this machine and edge size. They are cached for next time.")
    code = wait_unless(lambda: progress.is_abandoned, work)
    if code is None:
        raise _Interrupted
    progress.deadline = max(progress.deadline, time.monotonic() + seconds_left)
    return code


@cache
def _host() -> tuple[Any, Any, tuple[str, ...]]:
    """Return a linker, a code generator, and what sets this processor apart on a shared file
    system.
    """
    import llvmlite.binding as llvm

    llvm.check_jit_execution()  # Where that is forbidden, the first call would be a crash.
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu = llvm.get_host_cpu_name()
    features = llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    machines = [target.create_target_machine(cpu, features, opt=3, jit=True) for _ in range(2)]
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machines[0])  # It takes one.
    return engine, machines[1], (sys.platform, cpu, features, str(llvm.llvm_version_info))


@cache
def _source_digest() -> str:
    """Return a hash of every folder from which a kernel may take portable functions
    and constants.
    """
    digest = hashlib.sha256()
    for path in sorted(
        path for folder in KERNEL_FOLDERS for path in store.PACKAGE.glob(f"{folder}*.py")
    ):
        if _imported < path.stat().st_mtime <= time.time():
            return os.urandom(16).hex()  # Upgraded under this process, whose code is the old one.
        digest.update(path.read_bytes())
    return digest.hexdigest()
