"""[actions]: what a reinforced-concrete section or column carries."""

from typing import Annotated

from .fields import Finite, NotNegative, Number, Positive, between, choice, key
from .table import Table
from .units import FORCE, LENGTH, MOMENT


class Actions(Table):
    """The forces on one `rc` section, for the `section` and the `column` analysis.

    >>> import fastarch
    >>> fastarch.Actions(axial=-900, moment=120).shear
    0.0
    """

    axial: Finite = key("Tension is positive", FORCE, 0.0)
    moment: Finite = key("Sagging is positive", MOMENT, 0.0)
    shear: Finite = key("Of either sign", FORCE, 0.0)
    position: NotNegative | None = key("With an `[arch]`, the x at which the laws are read; else midspan", LENGTH, None)
    effective_length: Positive | None = key("l₀ of a column", LENGTH, None)
    length: Positive | None = key("A column's true length, which lessens its imperfection above 4 m", LENGTH, None)
    creep_coefficient: NotNegative = key("The effective one of a column, φef", default=2.0)
    curvature_factor: Annotated[Number, between(8.0, 12.0)] = key(
        "c in a column's deflection, curvature·l₀²/c: 10 for a curvature like a sine, and 8 for a constant one",
        default=10.0,
    )
    creep_method: Annotated[str, *choice("code", "exponential")] = key(
        "Of a column's creep eccentricity", default="code"
    )
