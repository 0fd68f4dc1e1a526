"""How far one member of a frame deflects, downward, from its strains. Both of its ends keep their level."""

from ...core.jit import apart
from ...core.variant import Variant
from ...geometry.supports import releases_of
from ...geometry.table import LIVE_AXIAL, LIVE_MOMENT, SIN, SPEED, U, X
from ...sections.kinds import modulus_of
from ...structure.assembly.forces import find_whole_forces
from ...structure.frame.tables import ARCH
from ..deflection import CURVE
from ..flexibility import AREA, INERTIA
from ..influence import START_X
from .compatibility import Action, free_strain_under, last_release
from .states import MIDDLE, ElasticFrame, work_of


@apart
def fill_member_curve(v: Variant, e: ElasticFrame, m: int, intervals: int, action: Action) -> None:
    """CURVE, under the action that was last solved. The intervals are those of this member."""
    a = e.fine.assembly
    t, lines = work_of(e, m).fine, e.lines
    own = a.variants[m]
    find_whole_forces(a, e.values, action.dead, action.live, LIVE_MOMENT)
    softness, heat = 1.0 / modulus_of(own), free_strain_under(own, action)
    crown = a.members[m].crown
    kink = last_release(e.fine) if m == ARCH and releases_of(v).crown else 0.0
    turn = lift = 0.0  # the axis has risen by lift + turn·x, if its left end does not turn
    lines[CURVE, 0] = 0.0
    for k in range(intervals):
        middle = int(lines[MIDDLE, k])
        if middle > crown:
            turn, lift, kink = turn + kink, lift - kink * t[X, crown], 0.0
        for j in range(middle - 1, middle + 2):
            length = (t[U, middle + 1] - t[U, middle - 1]) * t[SPEED, j] * (4.0 if j == middle else 1.0) / 6.0
            bend = length * softness * t[LIVE_MOMENT, j] / t[INERTIA, j]
            turn += bend
            lift += length * (softness * t[LIVE_AXIAL, j] / t[AREA, j] + heat) * t[SIN, j] - bend * t[X, j]
        lines[CURVE, k + 1] = -lift - turn * lines[START_X, k + 1]
    end = a.members[m].columns - 1
    tilt = (lift + turn * t[X, end]) / (t[X, end] - t[X, 0])
    for k in range(intervals + 1):
        lines[CURVE, k] += tilt * (lines[START_X, k] - t[X, 0])
