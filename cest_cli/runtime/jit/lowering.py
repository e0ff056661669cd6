"""Numba types for lanes and bare arrays, and the LLVM instructions behind their operations."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from cest_cli.runtime.jit import lanes

DOUBLE = ir.DoubleType()
WORD = ir.IntType(64)
INT32 = ir.IntType(32)
REALS = {32: ir.FloatType(), 64: DOUBLE}
UPPER_BITS_OF_ONE = {32: 0x3F800000, 64: 0x3FF00000}


class Lanes(types.Type):
    def __init__(self, width: int, dtype: Any = types.float64) -> None:
        self.width = width
        self.dtype = dtype
        super().__init__(f"Lanes({width}, {dtype})")

    @property
    def vector_type(self) -> Any:
        return ir.VectorType(REALS[self.dtype.bitwidth], self.width)

    @property
    def suffix(self) -> str:
        """The suffix of the names of LLVM's intrinsics."""
        return f"v{self.width}f{self.dtype.bitwidth}"


class Mask(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Mask{width}")


class Buffer(types.Type):
    """A pointer and a shape, with no reference count, strides or negative indices."""

    def __init__(self, dtype: Any, ndim: int, last: int | None) -> None:
        self.dtype = dtype
        self.ndim = ndim
        self.last = last
        super().__init__(f"Buffer({dtype}, {ndim}, {last})")

    @property
    def item(self) -> Any:
        if self.ndim == 1:
            return self.dtype
        if self.ndim == 2 and isinstance(self.dtype, types.Float):
            return Lanes(self.last or 1, self.dtype)
        return Buffer(self.dtype, self.ndim - 1, self.last)


@register_model(Lanes)
@register_model(Mask)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        flags = ir.VectorType(ir.IntType(1), kind.width)
        super().__init__(manager, kind, kind.vector_type if isinstance(kind, Lanes) else flags)


@register_model(Buffer)
class _BufferModel(models.StructModel):
    def __init__(self, manager: Any, kind: Buffer) -> None:
        shape = types.UniTuple(types.int64, kind.ndim)
        super().__init__(manager, kind, [("data", types.CPointer(kind.dtype)), ("shape", shape)])


class Emitter:
    """An emitter writes the instructions of one operation."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context = context
        self.builder = builder
        self.values = values
        self.kinds = signature.args
        self.result = signature.return_type

    def scalar(self, position: int, kind: Any) -> Any:
        return self.context.cast(self.builder, self.values[position], self.kinds[position], kind)

    def vector(self, position: int, kind: Lanes) -> Any:
        """Return an argument as lanes, broadcasting it if it is a number."""
        if isinstance(self.kinds[position], Lanes):
            return self.values[position]
        return self.pack([self.scalar(position, kind.dtype)] * kind.width)

    def pack(self, numbers: list[Any]) -> Any:
        vector = ir.Constant(ir.VectorType(numbers[0].type, len(numbers)), ir.Undefined)
        for lane, number in enumerate(numbers):
            vector = self.builder.insert_element(vector, number, INT32(lane))
        return vector

    def invoke(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return self.builder.call(function, arguments)

    def buffer(self, kind: Buffer, data: Any, shape: list[Any]) -> Any:
        fields = cgutils.create_struct_proxy(kind)(self.context, self.builder)
        fields.data = data
        fields.shape = cgutils.pack_array(self.builder, shape)
        return fields._getvalue()

    def shape(self) -> list[Any]:
        """Return the shape of the first argument, with the last axis a constant where the type
        fixes it.
        """
        shape = cgutils.unpack_tuple(self.builder, self.builder.extract_value(self.values[0], 1))
        return shape if self.kinds[0].last is None else [*shape[:-1], WORD(self.kinds[0].last)]

    def address(self) -> Any:
        """Return the address of `first[second]`."""
        offset = self.scalar(1, types.int64)
        for length in self.shape()[1:]:
            offset = self.builder.mul(offset, length)
        address = self.builder.gep(self.builder.extract_value(self.values[0], 0), [offset])
        item = self.kinds[0].item
        if isinstance(item, Lanes):
            return self.builder.bitcast(address, item.vector_type.as_pointer())
        return address


Emit = Callable[[Emitter], Any]


def define(function: Any, patterns: list[Any], result: Callable[..., Any], emit: Emit) -> None:
    """Teach Numba `function` on arguments that match a pattern. `result` maps their types."""

    class Template(AbstractTemplate):
        key = function

        def generic(self, kinds: Any, _: Any) -> Any:
            for pattern in patterns:
                if len(kinds) == len(pattern) and all(map(isinstance, kinds, pattern)):
                    return result(*kinds)(*kinds)
            return None

    infer_global(function)(Template)
    for pattern in patterns:
        lower_builtin(function, *pattern)(lambda *site: emit(Emitter(*site)))


def _first(kind: Any, *_: Any) -> Any:
    return kind


def _lanes_among(*kinds: Any) -> Lanes:
    """Return the type to which numbers are broadcast. Beside a mask alone they are doubles."""
    for kind in kinds:
        if isinstance(kind, Lanes):
            return kind
    return Lanes(kinds[0].width)


def _both(out: Emitter) -> list[Any]:
    return [out.vector(position, _lanes_among(*out.kinds)) for position in (0, 1)]


def _instruction(name: str) -> Emit:
    return lambda out: getattr(out.builder, name)(*_both(out))


def _comparison(symbol: str) -> Emit:
    return lambda out: out.builder.fcmp_ordered(symbol, *_both(out))


def _intrinsic(name: str) -> Emit:
    return lambda out: out.invoke(
        f"llvm.{name}.{out.result.suffix}", out.result.vector_type, *out.values
    )


def _where(out: Emitter) -> Any:
    return out.builder.select(out.values[0], out.vector(1, out.result), out.vector(2, out.result))


def _highest(out: Emitter) -> Any:
    kind = out.kinds[0]
    return out.invoke(
        f"llvm.vector.reduce.fmax.{kind.suffix}", kind.vector_type.element, *out.values
    )


def _count_bits(out: Emitter) -> Any:
    return out.builder.ctpop(out.scalar(0, types.int64))


def _any_of(out: Emitter) -> Any:
    bits = out.builder.bitcast(out.values[0], ir.IntType(out.kinds[0].width))
    return out.builder.icmp_unsigned("!=", bits, bits.type(0))


def _raised(out: Emitter) -> Any:
    builder = out.builder
    exponent = out.scalar(1, types.float64)
    powers = []
    for lane in map(INT32, range(out.result.width)):
        slot = cgutils.alloca_once_value(builder, DOUBLE(0))
        with builder.if_then(builder.extract_element(out.values[2], lane)):
            base = builder.extract_element(out.values[0], lane)
            builder.store(out.invoke("llvm.pow.f64", DOUBLE, base, exponent), slot)
        powers.append(builder.load(slot))
    return out.pack(powers)


def _rough_power(out: Emitter) -> Any:
    """Estimate a power.

    The upper 32 bits of a number, as an integer, are nearly linear in its logarithm.
    """
    builder = out.builder
    kind = out.result
    size = kind.dtype.bitwidth
    reals = kind.vector_type
    words = ir.VectorType(ir.IntType(size), kind.width)
    uppers = ir.VectorType(INT32, kind.width)
    shift = words([size - 32] * kind.width)
    one = reals([float(UPPER_BITS_OF_ONE[size])] * kind.width)

    upper = builder.lshr(builder.bitcast(out.values[0], words), shift)
    if size > 32:
        upper = builder.trunc(upper, uppers)
    logarithm = builder.fsub(builder.sitofp(upper, reals), one)
    upper = builder.fptosi(builder.fadd(builder.fmul(logarithm, out.vector(1, kind)), one), uppers)
    if size > 32:
        upper = builder.zext(upper, words)
    return builder.bitcast(builder.shl(upper, shift), reals)


def _get(out: Emitter) -> Any:
    if isinstance(out.result, Buffer):
        return out.buffer(out.result, out.address(), out.shape()[1:])
    array = out.kinds[0]
    item = out.builder.load(out.address(), align=array.dtype.bitwidth // 8)
    if array.last and isinstance(array.dtype, types.Integer):  # So it stays in a register.
        item.set_metadata("invariant.load", out.builder.module.add_metadata([]))
    return item


def _set(out: Emitter) -> Any:
    item = out.kinds[0].item
    value = out.vector(2, item) if isinstance(item, Lanes) else out.scalar(2, item)
    out.builder.store(value, out.address(), align=out.kinds[0].dtype.bitwidth // 8)
    return out.context.get_dummy_value()


def _scratch(out: Emitter) -> Any:
    rows = out.kinds[1].literal_value
    row = out.result.item
    with out.builder.goto_entry_block():  # Numba's `alloca_once` would fill it with zeros.
        space = out.builder.alloca(ir.ArrayType(row.vector_type, rows))
    data = out.builder.bitcast(space, row.vector_type.element.as_pointer())
    return out.buffer(out.result, data, [WORD(rows), WORD(row.width)])


def _prefetch(out: Emitter) -> Any:
    address = out.builder.bitcast(out.address(), cgutils.voidptr_t)
    out.invoke("llvm.prefetch.p0", ir.VoidType(), address, INT32(0), INT32(3), INT32(1))
    return out.context.get_dummy_value()


def _define_all() -> None:
    number = types.Number
    index = types.Integer
    pairs = [(Lanes, Lanes), (Lanes, number), (number, Lanes)]
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for function in getattr(operator, name), getattr(operator, "i" + name):
            define(function, pairs, _lanes_among, _instruction(code))
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        function = getattr(operator, name)
        define(
            function, pairs, lambda *kinds: Mask(_lanes_among(*kinds).width), _comparison(symbol)
        )
    for function, name in (abs, "fabs"), (lanes.sqrt, "sqrt"), (lanes.floor, "floor"):
        define(function, [(Lanes,)], _first, _intrinsic(name))
    define(operator.neg, [(Lanes,)], _first, lambda out: out.builder.fneg(*out.values))
    define(lanes.copysign, [(Lanes, Lanes)], _first, _intrinsic("copysign"))
    define(lanes.highest, [(Lanes,)], lambda kind: kind.dtype, _highest)
    define(lanes.count_bits, [(index,)], lambda _: types.int64, _count_bits)
    define(lanes.rough_power, [(Lanes, number), (Lanes, Lanes)], _first, _rough_power)
    define(lanes.raised, [(Lanes, number, Mask)], _first, _raised)

    define(operator.and_, [(Mask, Mask)], _first, lambda out: out.builder.and_(*out.values))
    define(operator.or_, [(Mask, Mask)], _first, lambda out: out.builder.or_(*out.values))
    define(operator.invert, [(Mask,)], _first, lambda out: out.builder.not_(*out.values))
    define(lanes.any_of, [(Mask,)], lambda _: types.boolean, _any_of)
    choices = [(Mask, *pair) for pair in [*pairs, (number, number)]]
    define(lanes.where, choices, _lanes_among, _where)

    define(len, [(Buffer,)], lambda _: types.int64, lambda out: out.shape()[0])
    define(operator.getitem, [(Buffer, index)], lambda array, _: array.item, _get)
    stores = [(Buffer, index, Lanes), (Buffer, index, number)]
    define(operator.setitem, stores, lambda *_: types.none, _set)
    define(lanes.prefetch, [(Buffer, index)], lambda *_: types.none, _prefetch)
    define(lanes.scratch, [(Buffer, types.IntegerLiteral)], _first, _scratch)
    define(
        lanes.splat,
        [(Buffer, number)],
        lambda array, _: Lanes(array.last, array.dtype),
        lambda out: out.vector(1, out.result),
    )


_define_all()
