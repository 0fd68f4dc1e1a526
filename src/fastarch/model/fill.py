"""[fill]: what lies between the extrados and the road."""

from typing import Annotated

from .fields import Finite, FiniteLaw, NotNegative, Number, Positive, between, choice, key
from .table import Table
from .units import DEGREES, LENGTH, STRESS, UNIT_WEIGHT


class Fill(Table):
    """Fill up to a road. It weighs on the ring, spreads the loads on the road, and may resist the ring's sway.

    >>> import fastarch
    >>> fastarch.Fill(depth=0.4, unit_weight=18, friction_angle=35).dispersal
    'boussinesq'
    """

    depth: NotNegative | None = key("The cover over the extrados at the crown, under a level road", LENGTH, None)
    unit_weight: NotNegative = key("Of the fill", UNIT_WEIGHT)
    dispersal: Annotated[str, *choice("boussinesq", "uniform", "none")] = key(
        "How a point load or an axle spreads on its way down", default="boussinesq"
    )
    dispersal_angle: Annotated[Number, between(0.0, 80.0)] = key("From the vertical", DEGREES, 30.0)
    friction_angle: Annotated[Number, between(0.0, 80.0)] | None = key(
        "Without it, the fill does not resist", DEGREES, None
    )
    mobilisation: Annotated[Number, between(0.0, 1.0)] = key(
        "The share of the full passive pressure that it can give", default=1.0 / 3.0
    )
    width: Positive | None = key("If not the section's. A `plastic` section has none", LENGTH, None)
    road: FiniteLaw | None = key("The y of its surface, in place of `depth`. Its end values hold beyond", LENGTH, None)
    surfacing: NotNegative = key("The top of the cover: asphalt, or ballast", LENGTH, 0.0)
    surfacing_unit_weight: NotNegative | None = key("Of the surfacing", UNIT_WEIGHT, None)
    backing: Finite | None = key("The y up to which the spandrels are solid", LENGTH, None)
    backing_strength: NotNegative | None = key("If not the section's compressive strength, or unlimited", STRESS, None)
