"""Vector instructions for the rows of a front, too short for the compiler to vectorise well.

Nothing is checked, and nothing is fused or reordered, so every processor gives the same bits.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from gtoc8gui.studies.telescope.search.convex.solver.fronts import WIDTH


def _vector_at(builder: Any, data: Any, place: Any) -> Any:
    vector = ir.VectorType(ir.DoubleType(), WIDTH)
    return builder.bitcast(builder.gep(data, [place]), vector.as_pointer())


@intrinsic
def subtract_rows(
    _: Any, array: Any, target: Any, source: Any, factors: Any, first: Any, stride: Any, count: Any
) -> Any:
    """From `WIDTH` numbers at `target`, subtract multiples of `count` such runs from `source` on.

    The runs are `stride` apart, and so are their factors, which begin at `first`.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        factor_data = context.make_array(factors)(context, builder, values[3]).data
        place = _vector_at(builder, data, values[1])
        total = cgutils.alloca_once_value(builder, builder.load(place, align=8))
        with cgutils.for_range(builder, values[6]) as loop:
            offset = builder.mul(loop.index, values[5])
            row = builder.load(_vector_at(builder, data, builder.add(values[2], offset)), align=8)
            factor = builder.load(builder.gep(factor_data, [builder.add(values[4], offset)]))
            spread = row.type(ir.Undefined)
            for lane in range(WIDTH):
                spread = builder.insert_element(spread, factor, ir.IntType(32)(lane))
            builder.store(builder.fsub(builder.load(total), builder.fmul(spread, row)), total)
        builder.store(builder.load(total), place, align=8)

    index = types.intp
    return types.void(array, index, index, factors, index, index, index), generate
