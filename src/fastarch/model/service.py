"""[service]: the allowable stresses."""

from typing import Annotated

from .fields import Number, Positive, between, key
from .table import Table
from .units import STRESS


class Service(Table):
    """The stresses that the `service` analysis allows, both positive.

    >>> import fastarch
    >>> fastarch.Service(concrete_stress=9750, steel_stress=255e3).modular_ratio
    15.0
    """

    concrete_stress: Positive | None = key("In compression; of masonry too", STRESS, None)
    steel_stress: Positive | None = key("In either sense; of a `plastic` section too", STRESS, None)
    modular_ratio: Annotated[Number, between(1.0, 1e3)] = key("The steel's modulus over the concrete's", default=15.0)
