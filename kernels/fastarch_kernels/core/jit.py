"""The marks of a kernel. Under NUMBA_DISABLE_JIT=1 it runs as plain Python, and else it is compiled.

| Mark      | The kernel is                                                                                   |
| `@entry`  | called from Python                                                                              |
| `@apart`  | compiled on its own when a run first reaches it, and shared by every entry point that calls it  |
| `@kernel` | compiled into its callers' code                                                                 |
| `@inline` | merged into its callers                                                                         |
| `@generic` | one of several bodies, which `@implements` gives, by the named tuple that is its first argument |
"""

from typing import TYPE_CHECKING, Any

import numba
import numpy as np
from numpy.typing import NDArray

JIT_DISABLED = bool(numba.config.DISABLE_JIT)
if TYPE_CHECKING or not JIT_DISABLED:
    from .compiler import apart, bound, compile_reachable, entry, generic, implements, inline, kernel
    from .intrinsics import copy_record, from_column, replaced
else:
    from .interpreter import (
        apart,
        bound,
        compile_reachable,
        copy_record,
        entry,
        from_column,
        generic,
        implements,
        inline,
        kernel,
        replaced,
    )

__all__ = [
    "apart",
    "bound",
    "compile_reachable",
    "copy_record",
    "entry",
    "from_column",
    "generic",
    "implements",
    "inline",
    "kernel",
    "replaced",
]

Array = NDArray[Any]
Table = NDArray[np.float64]
