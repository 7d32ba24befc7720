"""Scratch memory on a kernel's own stack frame.

The compiler can see that nothing else points there, and so keeps it in registers.
benchmarks/internals.py times the gain.
"""

from typing import Any

import numpy as np
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic


def _maker(dtype: type) -> Any:
    number, width = from_dtype(np.dtype(dtype)), np.dtype(dtype).itemsize
    matrix = types.Array(number, 2, "C")

    @intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
    def on_stack(_: Any, size: Any) -> Any:
        def generate(context: Any, builder: Any, *_: Any) -> Any:
            side, array = size.literal_value, context.make_array(matrix)(context, builder)
            data = cgutils.alloca_once(builder, context.get_value_type(number), size=side**2)
            shape, strides = (
                [*map(cgutils.intp_t, n)] for n in ((side, side), (width * side, width))
            )
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=width, meminfo=None
            )
            return array._getvalue()

        return matrix(size), generate

    def on_heap(size: int) -> Any:
        return np.full((size, size), np.nan, dtype)  # So that reading an unset entry shows.

    return on_heap if config.DISABLE_JIT else on_stack


stack_matrix, stack_singles = _maker(np.float64), _maker(np.float32)
"""An unset square matrix of constant size, which lasts until the calling function returns."""
