"""[actions]: what a reinforced-concrete section or column carries."""

from .fields import Finite, NotNegative, Positive, Table


class Actions(Table):
    axial: Finite = 0.0
    moment: Finite = 0.0
    shear: Finite = 0.0
    position: NotNegative | None = None
    effective_length: Positive | None = None
    length: Positive | None = None
    creep_coefficient: NotNegative = 2.0
