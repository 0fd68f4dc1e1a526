"""`Pack`: four floats in one vector register, with the arithmetic of a float.

LLVM gives up on loops that write many rows of one table, and leaves scalar tails that cost as much as the rest at
80 segments. Packs say what to vectorise, and LLVM maps them to whatever the processor has. A number that meets a
pack stands for four copies of itself.

Most hot loops take wide packs, of eight floats, which fill the registers of AVX-512 and are two packs elsewhere. Their
elements hold the same bits as a pack's would. `native.py` serves the others.
"""

from typing import TYPE_CHECKING

from .jit import JIT_DISABLED

if TYPE_CHECKING or not JIT_DISABLED:
    from .simd_compiled import *  # noqa: F403
else:
    from .simd_plain import *  # noqa: F403
