"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..arch.table import Frame
from ..jit import Table, entry, inline, kernel
from ..variant import BOX, INVALID, NO_MECHANISM, OK, RC, Batch, Variant, has_same_statics, is_moving, select
from .certify import Certificate, certify, without_multiplier
from .domain import Domain, prepare, shear_utilisation
from .output import POSITION, SHEAR_UTILISATION, Output, write
from .seeds import Seed, Seeds, seed_of
from .trial import bound_mechanism

_GOLDEN = 0.5 * (3.0 - math.sqrt(5.0))
_REFINEMENTS = 45


@inline
def _lay_out(v: Variant, points: Table, t: Table) -> Frame:
    return lay_out(v, points, t, v.kind != BOX or not v.brief)


@inline
def _collapse(
    domain: Domain, v: Variant, points: Table, t: Table, frame: Frame, seed: Seed, bases: Table
) -> Certificate:
    limits = prepare(domain, v, points, t, frame)
    if v.trial:
        return bound_mechanism(domain, v, t, frame, limits[0], seed, bases[0])
    return certify(domain, v, t, frame, limits, seed, bases)


@kernel
def _multiplier_at(domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table, x: float) -> float:
    """With the first axle at x. A failure is lower than any multiplier, so that it is the one reported."""
    v.vehicle_at = x
    found = _collapse(domain, v, points, t, _lay_out(v, points, t), seed, bases)
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0


@inline
def _worst_position(domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table) -> float:
    """Step the vehicle across the span, and close in on every dip of the multiplier by golden sections."""
    first, steps = -v.vehicle_length, int(v.vehicle_positions) - 1
    stride = (v.span - first) / steps
    best_x, best = first, math.inf
    before, here = math.inf, _multiplier_at(domain, v, points, t, seed, bases, first)
    for step in range(steps + 1):
        x = first + step * stride
        after = _multiplier_at(domain, v, points, t, seed, bases, x + stride) if step < steps else math.inf
        if here < 0.0:
            return x
        if here < before and here <= after:
            low, high, value = max(x - stride, first), min(x + stride, v.span), here
            for _ in range(_REFINEMENTS):
                probe = x + _GOLDEN * (high - x if high - x > x - low else low - x)
                trial = _multiplier_at(domain, v, points, t, seed, bases, probe)
                if trial < value:
                    low, high = (x, high) if probe > x else (low, x)
                    x, value = probe, trial
                else:
                    low, high = (low, probe) if probe > x else (probe, high)
            if value < best:
                best_x, best = x, value
        before, here = here, after
    return best_x


@entry
def collapse(domain: Domain, batch: Batch, seeds: Seeds, t: Table, bases: Table, out: Output) -> None:
    """The table and the bases are left holding the last variant."""
    frame, laid_out = Frame(0, 0, 0.0, 0.0, 0.0, 0.0), -1
    for index in range(batch.valid.size):
        found, sections, position = without_multiplier(INVALID, 0), 0, math.nan
        if batch.valid[index]:
            v, seed = select(batch, index), seed_of(seeds, batch, index)
            parked = v.vehicle_at
            if is_moving(v):
                v.vehicle_at, laid_out = _worst_position(domain, v, batch.points, t, seed, bases), -1
            if laid_out < 0 or not has_same_statics(batch, index, laid_out):
                frame, laid_out = _lay_out(v, batch.points, t), index
            found, sections = _collapse(domain, v, batch.points, t, frame, seed, bases), frame.columns
            position, v.vehicle_at = v.vehicle_at, parked
        v = batch.record[0]
        write(out, index, found, t, sections, bases[0], v.brief)
        if v.vehicle_positions:
            out.numbers[POSITION, index] = position
        if v.kind == RC:
            used = shear_utilisation(domain, v, t, sections, found.state) if found.status == OK else math.nan
            out.numbers[SHEAR_UTILISATION, index] = used
