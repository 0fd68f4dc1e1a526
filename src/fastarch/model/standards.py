"""Standard vehicles, in kN and m, for one lane or track and before any factor."""

import math
from typing import NamedTuple

from .units import FORCE, LENGTH, size_in


class Traffic(NamedTuple):
    axles: tuple[float, ...]
    spacings: tuple[float, ...]
    lane: float = 0.0
    lane_gap: float = math.nan  # how far beyond the outer axles the lane begins, unless it runs under them too
    most_stretch: float = 0.0  # how much longer the last spacing can be

    def converted(self, units: str) -> "Traffic":
        force, length = (size_in("kN-m", each) / size_in(units, each) for each in (FORCE, LENGTH))
        axles, spacings = tuple(force * axle for axle in self.axles), tuple(length * gap for gap in self.spacings)
        return Traffic(axles, spacings, self.lane * force / length, self.lane_gap * length, self.most_stretch * length)


STANDARDS = {
    "LM1": Traffic((300.0, 300.0), (1.2,), lane=27.0),
    "LM2": Traffic((400.0,), ()),
    "LM71": Traffic((250.0,) * 4, (1.6,) * 3, lane=80.0, lane_gap=0.8),
    "HL93-truck": Traffic((35.0, 145.0, 145.0), (4.3, 4.3), lane=9.3, most_stretch=4.7),
    "HL93-tandem": Traffic((110.0, 110.0), (1.2,), lane=9.3),
}
MOST_AXLES = max(len(traffic.axles) for traffic in STANDARDS.values())
