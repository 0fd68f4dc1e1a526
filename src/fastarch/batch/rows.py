"""Some variants of a sweep, from its design or from the user's table."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Rows(NamedTuple):
    """Some variants: their parameters, the cells left empty, and text that is only carried through."""

    size: int
    given: dict[str, Any]
    empty: dict[str, NDArray[np.bool_]]
    labels: dict[str, Any]
