"""Named tuples of arrays, handed to kernels by reference.

numba passes a tuple by value, seven or more words for each array in it. For tuples as large as a
`Problem`, most of the compile time goes into that. Here a kernel gets one pointer to a table of
addresses and shapes, and reads the same fields by the same names.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

T = TypeVar("T", bound=tuple[Any, ...])

_WORD = ir.IntType(64)


def by_reference(record: T) -> T:
    """A stand-in that only kernels can read. Fields may be C arrays, numbers and such tuples."""
    return cast(T, _Reference(record))


class _ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: tuple[tuple[str, int, Any], ...]) -> None:
        self.fields = {field: (offset, kind) for field, offset, kind in fields}
        super().__init__(f"{name}{fields}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"ref{zlib.crc32(self.name.encode())}", ()


@cache
def _reference_type(name: str, fields: tuple[tuple[str, int, Any], ...]) -> _ReferenceType:
    return _ReferenceType(name, fields)


@cache
def _array_type(dtype: np.dtype[Any], dimensions: int) -> Any:
    return types.Array(numba.from_dtype(dtype), dimensions, "C")


def _array_words(array: Any) -> list[int]:
    """numba's array structure on a 64-bit machine, without an owner."""
    return [0, 0, array.size, array.itemsize, array.ctypes.data, *array.shape, *array.strides]


class _Reference:
    def __init__(self, record: Any) -> None:
        words: list[int] = []
        fields = []
        self._alive = [_Reference(value) if isinstance(value, tuple) else value for value in record]
        for name, value in zip(record._fields, self._alive, strict=True):
            if isinstance(value, np.ndarray):
                if not value.flags.c_contiguous:
                    raise ValueError(f"{name} is not a C-contiguous array")
                kind, own = _array_type(value.dtype, value.ndim), _array_words(value)
            elif isinstance(value, _Reference):
                kind, own = value._numba_type_, [value.address]
            elif isinstance(value, float):
                kind, own = types.float64, [int(np.float64(value).view(np.int64))]
            else:
                kind, own = types.int64, [int(value)]
            fields.append((name, len(words), kind))
            words += own
        self._table = np.array(words, np.int64)
        self.address: int = self._table.ctypes.data
        self._numba_type_: _ReferenceType = _reference_type(type(record).__name__, tuple(fields))


class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _ReferenceType) -> None:
        super().__init__(manager, kind, _WORD)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _ReferenceType

    def generic_resolve(self, kind: _ReferenceType, name: str) -> Any:
        return kind.fields[name][1] if name in kind.fields else None


def _unbox(_: _ReferenceType, reference: Any, call: Any) -> Any:
    boxed = call.pyapi.object_getattr_string(reference, "address")
    address = call.pyapi.long_as_longlong(boxed)
    call.pyapi.decref(boxed)
    return NativeValue(address)


def _read_field(context: Any, builder: Any, owner: _ReferenceType, address: Any, name: str) -> Any:
    offset, kind = owner.fields[name]
    field = builder.add(address, _WORD(8 * offset))
    value = builder.load(builder.inttoptr(field, context.get_value_type(kind).as_pointer()))
    # The table never changes, so LLVM may move these loads out of loops.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _call(_: Any, address: Any, arguments: Any) -> Any:
    """In a kernel, call the C function at `address`, which returns a float.

    The tuple `arguments` holds references and numbers of exactly the types that it takes.
    """

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [context.get_value_type(a) for a in arguments])
        function = builder.inttoptr(values[0], kind.as_pointer())
        return builder.call(
            function, [builder.extract_value(values[1], i) for i in range(len(arguments))]
        )

    return types.float64(address, arguments), generate


call_at: Callable[[int, tuple[Any, ...]], float] = intrinsic(_call)

register_model(_ReferenceType)(_ReferenceModel)
infer_getattr(_Fields)
unbox(_ReferenceType)(_unbox)
lower_getattr_generic(_ReferenceType)(_read_field)
