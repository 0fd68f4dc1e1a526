"""Native packs: as many floats as one register holds, which is eight with AVX-512 and else four.

They are for loops with many values in hand. As wide packs in two registers each, those would spill to memory.
"""

from llvmlite.binding import get_host_cpu_features
from numba import config

from .jit import inline
from .packmath import broadcast_wide
from .simd import NARROW, WIDE, broadcast, wide

_FEATURES = get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
NATIVE = WIDE if "+avx512f" in _FEATURES else NARROW


@inline
def _narrow(column: int) -> int:
    return column


# The column from which `fetch` reads a native pack, and such a pack of one number.
native, broadcast_native = (wide, broadcast_wide) if NATIVE == WIDE else (_narrow, broadcast)
