"""This processor, as LLVM sees it. Importing this file imports llvmlite."""

import sys
from typing import Any

import llvmlite.binding as llvm

llvm.initialize_native_target()
llvm.initialize_native_asmprinter()

_CPU = llvm.get_host_cpu_name()
_FEATURES = llvm.get_host_cpu_features().flatten()
IDENTITY = sys.platform, _CPU, _FEATURES, str(llvm.llvm_version_info)
"""This sets one processor's code apart from another's on a shared file system."""


def code_generator() -> Any:
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(_CPU, _FEATURES, opt=3, jit=True)


llvm.check_jit_execution()  # Where that is forbidden, the first call would be a crash.
_linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), code_generator())


def link(code: bytes, symbol: str) -> int:
    """Load object code into this process, and return the address of a function in it."""
    _linker.add_object_file(llvm.ObjectFileRef.from_data(code))
    _linker.finalize_object()
    return int(_linker.get_function_address(symbol))
