"""Static collapse of a batch of bridges of blocks."""

import math

from ..arch.table import X, free_state
from ..arch.vehicle import has_lane, is_moving
from ..batch import Batch, current, is_wanted, select
from ..core.jit import entry, inline
from ..core.variant import INVALID, NOT_CONVERGED, OK
from ..limit.collapse import write_loading
from ..limit.slender import is_slender
from ..programs.certify import without_multiplier
from ..programs.output import (
    HINGE_CODE,
    HINGE_COUNT,
    HINGE_SECTION,
    HINGE_X,
    MOVING_PIERS,
    MOVING_SPANS,
    SHEAR_UTILISATION,
    SLENDER,
    SLIDES,
    Output,
    write_bounds,
    write_no_hinges,
)
from ..programs.seeds import no_seed
from ..sections.domain import PIN, SLIDING, has_shear_limit, shear_utilisation
from ..traffic.probe import Scratch
from ..traffic.worst_place import confirmed, take_worst_loading
from . import probe, tables  # noqa: F401  # `probe` gives the searches their bodies for blocks
from .certify import certify_blocks
from .layout import add_traffic, lay_out_blocks
from .tables import CHAIN, CHAINS, HINGE_JOINT, HINGES, JOINTS, PIER, Blocks


@inline
def _write_hinges(b: Blocks, out: Output, index: int) -> None:
    """The first four, and what moves: bit k is pier k, or span k. A span moves with the piers beside it."""
    count = spans = piers = out.labels[SLIDES, index] = 0
    for k in range(int(b.facts[HINGES])):
        j, code = int(b.hinges[k, HINGE_JOINT]), int(b.hinges[k, tables.HINGE_CODE])
        chain = int(b.unknowns[CHAIN, j])
        if code < PIN:
            if count < 4:
                out.numbers[HINGE_X + count, index] = b.joints[X, j]
                out.counts[HINGE_SECTION + count, index], out.labels[HINGE_CODE + count, index] = j, code
            out.labels[SLIDES, index] |= code >= SLIDING
            in_pier, count = j >= b.chains[PIER, chain], count + 1
            spans, piers = spans | (3 if in_pier else 1) << chain, piers | (1 if in_pier else 0) << chain
    write_no_hinges(out, index, min(count, 4))
    out.numbers[HINGE_COUNT, index], out.numbers[MOVING_PIERS, index] = count, piers
    out.numbers[MOVING_SPANS, index] = spans & (1 << int(b.facts[CHAINS])) - 2


@entry
def collapse_blocks(b: Blocks, batch: Batch, s: Scratch, out: Output) -> None:
    """`s.table` is the table of the joints. The tables are left holding the last variant."""
    v, points = current(batch), batch.points
    for index in range(batch.valid.size):
        found, joints, parked, b.facts[HINGES] = without_multiplier(INVALID, 0), 0, v.vehicle.at, 0.0
        if is_wanted(batch, index):
            parked, least = select(batch, index).vehicle.at, math.inf
            if is_moving(v) or has_lane(v):
                least = take_worst_loading(b, v, points, s, no_seed())[0]
            lay_out_blocks(v, points, b)
            if has_lane(v):
                add_traffic(v, b, s.lane, False)
            found, joints = confirmed(certify_blocks(b, v), least), int(b.facts[JOINTS])
            if found.status == NOT_CONVERGED:
                b.facts[HINGES] = 0.0
        write_bounds(out, index, found, joints, v.run.brief)
        _write_hinges(b, out, index)
        out.labels[SLENDER, index] = int(found.status == OK and is_slender(v, points, found.state.thrust)) - 1
        write_loading(v, s, out, index, joints > 0)
        v.vehicle.at, v.vehicle.turned, v.vehicle.stretch = parked, 0.0, 0.0
        if has_shear_limit(b.strength):
            used = (
                shear_utilisation(b.strength, v, b.joints, joints, free_state(1.0, 0.0))
                if found.status == OK
                else math.nan
            )
            out.numbers[SHEAR_UTILISATION, index] = used
