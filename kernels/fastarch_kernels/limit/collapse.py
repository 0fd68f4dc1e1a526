"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..jit import Table, entry, inline, kernel
from ..simd import Pack
from ..variant import INVALID, NO_MECHANISM, OK, Batch, Variant, is_moving, select
from .certify import Certificate, certify, without_multiplier
from .domain import Domain, prepare, shear_utilisation
from .output import POSITION, SHEAR_UTILISATION, Output, seed_of, write
from .trial import bound_mechanism

_GOLDEN = 0.5 * (3.0 - math.sqrt(5.0))
_REFINEMENTS = 45


@kernel
def _collapse(domain: Domain, v: Variant, points: Table, t: Table, seed: Pack, bases: Table) -> tuple[Certificate, int]:
    frame = lay_out(v, points, t)
    limits = prepare(domain, v, points, t, frame)
    if v.trial:
        return bound_mechanism(domain, v, t, frame, limits[0], seed, bases[0]), frame.columns
    return certify(domain, v, t, frame, limits, seed, bases), frame.columns


@inline
def _multiplier_at(domain: Domain, v: Variant, points: Table, t: Table, seed: Pack, bases: Table, x: float) -> float:
    """With the first axle at x. A failure is lower than any multiplier, so that it is the one reported."""
    v.vehicle_at = x
    found = _collapse(domain, v, points, t, seed, bases)[0]
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0


@inline
def _worst_position(domain: Domain, v: Variant, points: Table, t: Table, seed: Pack, bases: Table) -> float:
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
def collapse(domain: Domain, batch: Batch, seeds: Table, t: Table, bases: Table, out: Output) -> None:
    """The table and the bases are left holding the last variant."""
    for index in range(batch.valid.size):
        found, sections, position = without_multiplier(INVALID, 0), 0, math.nan
        if batch.valid[index]:
            v, seed = select(batch, index), seed_of(seeds, index)
            parked = v.vehicle_at
            if is_moving(v):
                v.vehicle_at = _worst_position(domain, v, batch.points, t, seed, bases)
            found, sections = _collapse(domain, v, batch.points, t, seed, bases)
            position, v.vehicle_at = v.vehicle_at, parked
        write(out, index, found, t, sections, bases[0])
        out.numbers[POSITION, index] = position
        used = shear_utilisation(domain, batch.record[0], t, sections, found.state) if found.status == OK else math.nan
        out.numbers[SHEAR_UTILISATION, index] = used
