"""Sparse matrices times narrow dense ones, which is most of a sweep.

SciPy adds to memory for each entry, and compilers do not vectorise a loop over a few columns. So a row's
sums are held in `Lanes`, the processor's vectors. They live in this file since the cache watches only it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model
from scipy import sparse

from rbsbm.compiling import compiled, inlined

intrinsic: Any = extending.intrinsic  # whose first argument callers do not pass

_WIDTH = 8
_CELLS_IN_CACHE = 250_000
_LOOK_AHEAD = 24  # entries: about one trip to main memory


class Lanes(types.Type):
    def __init__(self, dtype: types.Type, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        entry = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(entry, lanes.width))


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    """Of the vector at the last three arguments: a matrix, a row and a column."""
    kind, (matrix, *place) = signature.args[-3], arguments[-3:]
    place = [context.cast(builder, *at, types.intp) for at in zip(place, signature.args[-2:], strict=True)]
    array = context.make_array(kind)(context, builder, matrix)
    return builder.bitcast(
        cgutils.get_item_pointer(context, builder, kind, array, place), vector.as_pointer()
    )


def _repeat(builder: Any, value: Any, width: int) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, width)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), width)(None))


@intrinsic(prefer_literal=True)
def _zeros(_: Any, like: Any, width: Any) -> Any:
    lanes = Lanes(like.dtype, width.literal_value)
    return lanes(like, width), lambda context, *_: context.get_value_type(lanes)(None)


@intrinsic
def _add_scaled(_: Any, total: Any, factor: Any, matrix: Any, row: Any, column: Any) -> Any:
    """total + factor * matrix[row, column : column + width]"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.load(_address(context, builder, signature, arguments, arguments[0].type), align=4)
        scaled = builder.fmul(_repeat(builder, arguments[1], total.width), values, flags=["contract"])
        return builder.fadd(arguments[0], scaled, flags=["contract"])

    return total(total, total.dtype, matrix, row, column), generate


@intrinsic
def _add(_: Any, one: Any, other: Any) -> Any:
    return one(one, other), lambda _, builder, __, arguments: builder.fadd(*arguments)


@intrinsic
def _store(_: Any, values: Any, count: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Write the first `count` lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector, whole = arguments[0].type, ir.IntType(32)
        places = ir.VectorType(whole, values.width)(list(range(values.width)))
        mask = builder.icmp_signed("<", places, _repeat(builder, arguments[1], values.width))
        given = [arguments[0], _address(context, builder, signature, arguments, vector), whole(4), mask]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        name = f"llvm.masked.store.v{values.width}f{values.dtype.bitwidth}.p0"
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), given)

    return types.void(values, types.int32, matrix, row, column), generate


@intrinsic
def _add_to(_: Any, values: Any, factor: Any, matrix: Any, row: Any, column: Any) -> Any:
    """matrix[row, column : column + width] += factor * values"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments, arguments[0].type)
        scaled = builder.fmul(_repeat(builder, arguments[1], values.width), arguments[0], flags=["contract"])
        builder.store(
            builder.fadd(builder.load(address, align=4), scaled, flags=["contract"]), address, align=4
        )

    return types.void(values, values.dtype, matrix, row, column), generate


@intrinsic
def _load(_: Any, like: Any, matrix: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, arguments[0].type), align=4)

    return like(like, matrix, row, column), generate


@intrinsic
def _dot(_: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = builder.fmul(*arguments)
        kind = ir.FunctionType(terms.type.element, [terms.type.element, terms.type])
        name = f"llvm.vector.reduce.fadd.v{one.width}f{one.dtype.bitwidth}"
        total = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(total, [terms.type.element(0), terms], fastmath=["fast"])

    return one.dtype(one, other), generate


@intrinsic
def _prefetch(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        whole = ir.IntType(32)
        given = [
            _address(context, builder, signature, arguments, ir.IntType(8)),
            whole(0),
            whole(3),
            whole(1),
        ]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), given)

    return types.void(matrix, row, column), generate


@inlined
def _row_sum(zero: Any, data: Any, indices: Any, entry: Any, end: Any, dense: Any, column: int) -> Any:
    # Each addition waits for the last, so two sums take turns.
    even, odd, one, two = zero, zero, np.uint64(1), np.uint64(2)
    ahead, last = np.uint64(_LOOK_AHEAD), np.uint64(len(indices) - 2)
    while entry + one < end:
        if dense.size > _CELLS_IN_CACHE:
            coming = min(entry + ahead, last)
            _prefetch(dense, indices[coming], column)
            _prefetch(dense, indices[coming + one], column)
        even = _add_scaled(even, data[entry], dense, indices[entry], column)
        odd = _add_scaled(odd, data[entry + one], dense, indices[entry + one], column)
        entry += two
    if entry < end:
        even = _add_scaled(even, data[entry], dense, indices[entry], column)
    return _add(even, odd)


@compiled
def _gather(data: Any, indices: Any, indptr: Any, dense: Any, width: int, out: Any, offset: int) -> None:
    for row in range(len(indptr) - 1):
        first, end, column = np.uint64(indptr[row]), np.uint64(indptr[row + 1]), 0
        while column < width:
            left = width - column
            if left > 24:
                wide = _row_sum(_zeros(dense, 32), data, indices, first, end, dense, column)
                _store(wide, left, out, row, offset + column)
                column += 32
            elif left > 8:
                middling = _row_sum(_zeros(dense, 16), data, indices, first, end, dense, column)
                _store(middling, left, out, row, offset + column)
                column += 16
            else:
                narrow = _row_sum(_zeros(dense, 8), data, indices, first, end, dense, column)
                _store(narrow, left, out, row, offset + column)
                column += 8


@compiled
def _scatter(data: Any, indices: Any, indptr: Any, dense: Any, out: Any) -> None:
    for row in range(len(indptr) - 1):
        first, end, column = np.uint64(indptr[row]), np.uint64(indptr[row + 1]), 0
        while column + 16 <= dense.shape[1]:
            wide = _load(_zeros(dense, 16), dense, row, column)
            for entry in range(first, end):
                _add_to(wide, data[entry], out, indices[entry], column)
            column += 16
        if column < dense.shape[1]:
            narrow = _load(_zeros(dense, 8), dense, row, column)
            for entry in range(first, end):
                _add_to(narrow, data[entry], out, indices[entry], column)


@compiled
def _share_out(data: Any, indices: Any, indptr: Any, left: Any, right: Any, masses: Any, out: Any) -> None:
    like, ahead, last = _zeros(left, 8), np.uint64(_LOOK_AHEAD), np.uint64(len(indices) - 1)
    least = masses.dtype.type(1e-35)
    for row in range(len(indptr) - 1):
        first, end = np.uint64(indptr[row]), np.uint64(indptr[row + 1])
        for entry in range(first, end):
            if right.size > _CELLS_IN_CACHE:
                _prefetch(right, indices[min(entry + ahead, last)], 0)
            mass = least
            for column in range(0, left.shape[1], 8):
                mass += _dot(_load(like, left, row, column), _load(like, right, indices[entry], column))
            masses[entry] = mass
        for column in range(0, left.shape[1], 8):
            total = like
            for entry in range(first, end):
                total = _add_scaled(total, data[entry] / masses[entry], right, indices[entry], column)
            _store(total, out.shape[1] - column, out, row, column)


@compiled
def _padded(dense: np.ndarray) -> np.ndarray:
    """A copy in whole vectors that straddle no cache line."""
    rows, columns = len(dense), dense.shape[1] + -dense.shape[1] % _WIDTH
    memory = np.empty(rows * columns + 16, dense.dtype)
    first = (64 - np.int64(memory.ctypes.data) % 64) % 64 // memory.itemsize
    padded, zero = memory[first : first + rows * columns].reshape(rows, columns), _zeros(dense, 8)
    for row in range(rows):
        _store(zero, 8, padded, row, columns - 8)
        for column in range(dense.shape[1]):
            padded[row, column] = dense[row, column]
    return padded


def _parts(matrix: sparse.csr_array, dtype: np.dtype) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return matrix.data.astype(dtype, copy=False), matrix.indices, matrix.indptr


def product(
    matrix: sparse.csr_array, dense: np.ndarray, out: np.ndarray | None = None, offset: int = 0
) -> np.ndarray:
    """matrix @ dense in the latter's precision, written from column `offset` of any `out`."""
    if out is None:
        out = np.empty((matrix.shape[0], dense.shape[1]), dense.dtype)
    _gather(*_parts(matrix, dense.dtype), _padded(np.ascontiguousarray(dense)), dense.shape[1], out, offset)
    return out


def transposed_product(matrix: sparse.csr_array, dense: np.ndarray) -> np.ndarray:
    """matrixᵀ @ dense"""
    out = _padded(np.zeros((matrix.shape[1], dense.shape[1]), dense.dtype))
    _scatter(*_parts(matrix, dense.dtype), _padded(np.ascontiguousarray(dense)), out)
    return np.ascontiguousarray(out[:, : dense.shape[1]])


def share_out(matrix: sparse.csr_array, left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mass left[i] · right[j] of each entry (i, j), and (matrix / masses) @ right."""
    masses, out = np.empty(len(matrix.indices), left.dtype), np.empty(left.shape, left.dtype)
    left, right = _padded(np.ascontiguousarray(left)), _padded(np.ascontiguousarray(right))
    _share_out(*_parts(matrix, left.dtype), left, right, masses, out)
    return masses, out
