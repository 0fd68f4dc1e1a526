"""The systems of units. Only the formulas of design codes need to know them."""

from typing import NamedTuple


class Units(NamedTuple):
    megapascal: float  # in one unit of stress
    metre: float  # in one unit of length


UNITS = {"kN-m": Units(1e-3, 1.0), "N-mm": Units(1.0, 1e-3), "t-m": Units(9.80665e-3, 1.0)}
