"""Arithmetic on a whole row of a matrix, in the processor's vector registers.

Numba unrolls a short loop and then leaves it scalar, at half the speed.
"""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _vectorised(
    _: Any, width: Any, out: Any, row: Any, weight: Any, source: Any, other: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size = width.literal_value
        vector = ir.VectorType(context.get_value_type(out.dtype), size)

        def address(place: int, index: Any) -> Any:
            array = context.make_array(signature.args[place])(context, builder, arguments[place])
            start = builder.gep(array.data, [builder.mul(index, cgutils.intp_t(size))])
            return builder.bitcast(start, vector.as_pointer())

        weights = ir.Constant(vector, None)
        for lane in range(size):
            weights = builder.insert_element(weights, arguments[3], cgutils.int32_t(lane))
        target, fused = address(1, arguments[2]), ["contract"]
        term = builder.fmul(weights, builder.load(address(4, arguments[5]), align=4), flags=fused)
        total = builder.fadd(builder.load(target, align=4), term, flags=fused)
        builder.store(total, target, align=4)

    if all(matrix.layout == "C" and matrix.dtype == out.dtype for matrix in (out, source)):
        return types.void(width, out, types.intp, out.dtype, source, types.intp), generate
    return None


def _plain(_: int, out: Any, row: int, weight: float, source: Any, other: int) -> None:
    out[row] += weight * source[other]


add_row = _plain if config.DISABLE_JIT else _vectorised
"""add_row(width, out, row, weight, source, other): out[row] += weight · source[other], for two
matrices of that constant width and of one precision."""
