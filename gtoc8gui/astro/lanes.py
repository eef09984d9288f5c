"""One vector instruction for the innermost loop of the sensitivities.

The loop runs over ten columns, which is too few for the compiler to vectorise by itself.
docs/performance.md has the gain over a plain loop, which gives the same bits.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 10


@intrinsic
def add_mix(_: Any, array: Any, target: Any, source: Any, a: Any, b: Any, c: Any) -> Any:
    """In a contiguous array, add a, b and c times three rows of `LANES` numbers to another row.

    `target` and `source` count rows, and the three rows start at `source`. Nothing is checked.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        data = context.make_array(array)(context, builder, values[0]).data

        def row(first: Any, offset: int) -> Any:
            start = builder.mul(builder.add(first, first.type(offset)), first.type(LANES))
            return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())

        def term(offset: int) -> Any:
            factors = vector(ir.Undefined)
            for lane in range(LANES):
                factors = builder.insert_element(factors, values[3 + offset], ir.IntType(32)(lane))
            return builder.fmul(factors, builder.load(row(values[2], offset), align=8))

        mix = builder.fadd(builder.fadd(term(0), term(1)), term(2))
        place = row(values[1], 0)
        builder.store(builder.fadd(builder.load(place, align=8), mix), place, align=8)

    return types.void(array, types.intp, types.intp, *[types.float64] * 3), generate
