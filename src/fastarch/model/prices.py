"""[prices]: what the quantities cost."""

from .fields import NotNegative, key
from .table import Table
from .units import Dimension


class Prices(Table):
    """For one unit of each quantity, in any one currency.

    >>> import fastarch
    >>> fastarch.Prices(volume=180, steel_volume=11000).weight
    0.0
    """

    volume: NotNegative = key("Of the gross section", Dimension(length=-3), 0.0)
    steel_volume: NotNegative = key("Of the reinforcement", Dimension(length=-3), 0.0)
    weight: NotNegative = key("Of the arch's own weight", Dimension(force=-1), 0.0)
