"""Standard vehicles, in kN and m, for one lane or track and before any factor. All figures are second-hand."""

import math
from typing import NamedTuple

from .units import FORCE, LENGTH, size_in

TONNE, _KIP, _FOOT = 9.80665, 4.4482216152605, 0.3048


class Traffic(NamedTuple):
    axles: tuple[float, ...]
    spacings: tuple[float, ...]
    lane: float = 0.0
    lane_gap: float = math.nan  # how far beyond the outer axles the lane begins, unless it runs under them too
    gap: int = -1  # which spacing can be longer, from 0
    most_stretch: float = 0.0  # by how much
    middle_stretch: float = 0.0  # if it has only one other length
    omits_relieving: bool = False

    def converted(self, units: str) -> "Traffic":
        force, length = (size_in("kN-m", each) / size_in(units, each) for each in (FORCE, LENGTH))
        return self._replace(
            axles=tuple(force * axle for axle in self.axles),
            spacings=tuple(length * gap for gap in self.spacings),
            lane=self.lane * force / length,
            lane_gap=self.lane_gap * length,
            most_stretch=self.most_stretch * length,
            middle_stretch=self.middle_stretch * length,
        )


def _special(axles: tuple[float, ...], before: int, after: tuple[float, ...]) -> Traffic:
    """The gap between its two bogies is 1.2, 5 or 9 m."""
    return Traffic(axles, (1.2,) * (before + 1) + after, gap=before, most_stretch=7.8, middle_stretch=3.8)


def _legal(kips: tuple[float, ...], feet: tuple[float, ...]) -> Traffic:
    return Traffic(tuple(_KIP * axle for axle in kips), tuple(_FOOT * gap for gap in feet))


STANDARDS = {
    "LM1": Traffic((300.0, 300.0), (1.2,), lane=27.0),
    "LM2": Traffic((400.0,), ()),
    "LM71": Traffic((250.0,) * 4, (1.6,) * 3, lane=80.0, lane_gap=0.8, omits_relieving=True),
    "HL93-truck": Traffic((35.0, 145.0, 145.0), (4.3, 4.3), lane=9.3, gap=1, most_stretch=4.7, omits_relieving=True),
    "HL93-tandem": Traffic((110.0, 110.0), (1.2,), lane=9.3, omits_relieving=True),
    "SV80": _special((130.0,) * 6, 2, (1.2, 1.2)),
    "SV100": _special((165.0,) * 6, 2, (1.2, 1.2)),
    "SV196": _special((165.0,) * 9 + (180.0, 180.0, 100.0), 4, (1.2, 1.2, 1.2, 4.0, 1.6, 4.4)),
    "Type3": _legal((16.0, 17.0, 17.0), (15.0, 4.0)),
    "Type3S2": _legal((10.0, 15.5, 15.5, 15.5, 15.5), (11.0, 4.0, 22.0, 4.0)),
    "Type3-3": _legal((12.0, 12.0, 12.0, 16.0, 14.0, 14.0), (15.0, 4.0, 15.0, 16.0, 4.0)),
}
MOST_AXLES = max(len(traffic.axles) for traffic in STANDARDS.values())


class Bogie(NamedTuple):
    axles: int
    tonnes: float  # on each
    spacing: float = 0.0


# Table 7.3.1a of that standard, from the heaviest level. The spacing of 3 × 7 t is assumed.
CS454 = {
    "normal": (
        *(Bogie(1, 11.5), Bogie(2, 8.0, 1.0), Bogie(2, 9.5, 1.3)),
        *(Bogie(2, 10.0, 1.8), Bogie(3, 7.0, 1.0), Bogie(3, 8.0, 1.3)),
    ),
    "33t": (Bogie(1, 11.5), Bogie(2, 9.5, 1.3)),
    "18t": (Bogie(1, 11.5),),
    "13t": (Bogie(1, 9.0),),
    "10t": (Bogie(1, 7.0),),
    "7.5t": (Bogie(1, 5.5),),
    "3t": (Bogie(1, 2.0),),
}
CS454_LONGEST_SPAN = 20.0  # beyond which it asks for a distributed load too
