"""From a kernel to an object file that needs nothing but the C library.

Only the processes of `compiling` import this file, so it may change Numba as it likes.
"""

import gc
import inspect
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import CPUCodeLibrary, JITCodeLibrary
from numba.core.compiler import CompilerBase
from numba.core.compiler_machinery import PassManager
from numba.core.cpu import CPUContext
from numba.extending import intrinsic, overload, overload_method

from cest_cli.runtime.jit.arguments import ArgumentType, Array, Fields
from cest_cli.runtime.jit.host import code_generator
from cest_cli.runtime.jit.lowering import DOUBLE, WORD, Buffer, Emitter
from cest_cli.runtime.jit.marks import MARKED, Function


class _Pipeline(CompilerBase):
    """Kernels are plain enough to need few of Numba's passes."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("kernel")
        for each in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            typed_passes.NopythonTypeInference,
            typed_passes.IRLegalization,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(each)
        passes.finalize()
        return [passes]


# Division by zero gives inf, and nothing is allocated, so no code calls back into Python.
OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": _Pipeline,
}

# Numba would optimise and emit each inner function by itself, which takes half of all the time.
# Only its intermediate code is used. For an entry point, any built-in method of its own will do.
CPUCodeLibrary._optimize_functions = lambda *_: None
CPUCodeLibrary._optimize_final_module = lambda _: None
JITCodeLibrary._finalize_specific = lambda _: None
JITCodeLibrary.get_pointer_to_function = lambda library, _: library._ensure_finalized()
CPUContext.get_executable = lambda *_: object().__sizeof__
gc.disable()  # Nearly all that Numba allocates stays in use.


def compile_kernel(kernel: Function, wanted: ArgumentType, symbol: str) -> bytes:
    """Return object code that exports `int64 symbol(int64 *words)`."""
    for function in list(MARKED):
        _register(function)

    @intrinsic
    def unpack(_: Any, words: Any) -> Any:
        return _type(wanted)(words), lambda *site: _load(Emitter(*site), wanted, count())

    @numba.cfunc(types.int64(types.CPointer(types.int64)), error_model="numpy", _nrt=False)
    def entry(words: Any) -> Any:
        return kernel(*unpack(words))

    # With one export left, LLVM inlines freely and drops Numba's unused error paths.
    module = llvm.parse_assembly(entry.inspect_llvm())
    for item in (*module.functions, *module.global_variables):
        if item.name == entry.native_name:
            item.name = symbol
        elif not item.is_declaration:
            item.linkage = "internal"
    machine = code_generator()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    if any(item.name.startswith("numba_") for item in module.functions):
        # It would run now, and crash a later process that links it without importing Numba.
        raise TypeError(f"{kernel.__name__} can raise an exception, which a kernel must not")
    return machine.emit_object(module)


@cache
def _register(function: Function) -> None:
    overload(function, jit_options=OPTIONS, strict=False)(lambda *_: MARKED[function])
    if "." in function.__qualname__:
        _register_method(function.__name__, inspect.signature(function))


@cache
def _register_method(name: str, signature: inspect.Signature) -> None:
    """A portable method of a named tuple is looked up on its class, at compile time."""

    def select(*kinds: Any) -> Any:
        return getattr(kinds[0].instance_class, name, None)

    select.__signature__ = signature  # type: ignore[attr-defined]
    overload_method(types.BaseNamedTuple, name, jit_options=OPTIONS, strict=False)(select)


def _type(wanted: ArgumentType) -> Any:
    if isinstance(wanted, Array):
        return Buffer(numba.from_dtype(np.dtype(wanted.dtype)), wanted.ndim, wanted.last)
    if isinstance(wanted, Fields):
        return types.BaseTuple.from_types(list(map(_type, wanted.fields)), wanted.kind)
    return types.float64 if wanted is float else types.int64


def _load(out: Emitter, wanted: ArgumentType, positions: Iterator[int]) -> Any:
    """Rebuild the arguments that `arguments.flatten` took apart."""
    builder = out.builder
    kind = _type(wanted)
    if isinstance(wanted, Fields):
        fields = [_load(out, field, positions) for field in wanted.fields]
        return out.context.make_tuple(builder, kind, fields)
    word = builder.load(builder.gep(out.values[0], [WORD(next(positions))]))
    if isinstance(wanted, Array):
        data = builder.inttoptr(word, out.context.get_data_type(kind.dtype).as_pointer())
        return out.buffer(kind, data, [_load(out, int, positions) for _ in range(wanted.ndim)])
    return builder.bitcast(word, DOUBLE) if wanted is float else word
