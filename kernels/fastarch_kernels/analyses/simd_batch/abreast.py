"""How many variants go abreast: as many as one register holds. No bit of a result depends on that.

Eight in two registers each would spill them, and their table would not fit in the first cache of such a processor.
"""

from llvmlite.binding import get_host_cpu_features
from numba import config

from ...core.jit import inline
from ...core.packmath import broadcast_wide
from ...core.simd import NARROW, WIDE, broadcast, wide

_FEATURES = get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
ABREAST = WIDE if "+avx512f" in _FEATURES else NARROW


@inline
def _narrow(column: int) -> int:
    return column


# The column from which `fetch` reads a value of each variant, and one number for them all.
across, for_all = (wide, broadcast_wide) if ABREAST == WIDE else (_narrow, broadcast)
