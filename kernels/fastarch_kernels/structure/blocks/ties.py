"""The tie of each span. It is a push on the block where it starts, and the opposite on the block where it stops.

One that is anchored in the supports acts from the first joint on. The ring's redundants then take that back, and so
leave it to the pier on the left.
"""

from ...core.jit import apart, inline
from ...core.variant import Variant
from ...geometry.axis import axis_of
from ...geometry.levels import axis_point, parameter_at_level
from ...geometry.table import U
from .spans import variant_of_span
from .tables import EMBANKMENT, FAR, HEIGHT, HIGH, LOW, NEAR, VALUE, Blocks, unlimited_force


@apart
def add_ties(v: Variant, b: Blocks) -> None:
    u = b.unknowns
    points = b.points
    most = unlimited_force(v, b)
    for number in range(1, b.extent.chains):
        chain = b.chains[number]
        own = variant_of_span(v, number - 1, b.own_span)
        axis = axis_of(own)
        start = parameter_at_level(own, axis, points, v.tie.level, 0.0)
        stop = parameter_at_level(own, axis, points, v.tie.level, 1.0)
        near = far = k = chain.first
        for j in range(chain.first, chain.pier):
            along = b.sections[U, j] - (number - 1.0)
            near += start > 0.0 and along < start
            far += stop == 1.0 or along <= stop
        u[NEAR, k] = near
        u[FAR, k] = far if far < chain.stop else EMBANKMENT
        u[HEIGHT, k] = (axis_point(own, axis, points, start)[1]) / v.arch.span
        u[LOW, k] = 0.0
        u[HIGH, k] = min(v.tie.strength * v.arch.span, most) if v.tie.strength > 0.0 else most
        b.extent.struts += 1


@inline
def greatest_tie_force(b: Blocks) -> float:
    """Times the model's span."""
    most = 0.0
    for number in range(1, b.extent.chains):
        most = max(most, b.unknowns[VALUE, b.chains[number].first])
    return most
