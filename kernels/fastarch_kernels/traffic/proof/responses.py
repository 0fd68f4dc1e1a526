"""The response of one ring to the lane on each segment: the load's own forces, and three redundants that are chosen."""

from ...core.jit import Table, apart, inline, kernel
from ...core.packmath import Matrix, combine, inverse_columns, unit
from ...core.simd import NARROW, Pack, broadcast, element, fetch, maximum, minimum, pack, ramp, store, total, where
from ...core.variant import Variant
from ...geometry.supports import RELEASES, released_column, releases_of
from ...geometry.table import COS, SIN, Frame, X, Y
from ...sections.domain import MOMENT_ALONE, Facet, release_facet
from ...statics import per_redundant
from ...structure.lane import ENDS, PATTERN, covered, gap_of, lane_size
from ...structure.loading import Loading, own_lane
from ...structure.members import Structure, stretch_felt
from .tables import REDUNDANTS, SWINGS

_GIVE = 1e-2  # of a support, beside a section
_UNRELEASED = 1e-11  # of the lane's size: a structural hinge may keep so much by rounding


@inline
def _free_forces(left: Pack, right: Pack, felt: tuple[float, float], x: float) -> tuple[Pack, Pack]:
    """The moment and the vertical force that a unit load from `left` to `right` makes in a section at x."""
    run, middle = covered(left, right, felt[0], felt[1])
    return run * (middle - x), run


@kernel
def find_swings(structure: Structure, v: Variant, loading: Loading, p: Table, j: int, multiplier: float) -> None:
    """In section j. A segment that is loaded swings by being emptied."""
    t, lane = structure.sections, loading.lane
    x, y, cos, sin = t[X, j], t[Y, j], t[COS, j], t[SIN, j]
    felt = stretch_felt(structure, v, j)
    gap_start, gap_stop = gap_of(v, loading.placing)
    for i in range(0, lane.segments, NARROW):
        left, right = fetch(lane.table, ENDS, i), fetch(lane.table, ENDS, i + 1)
        moment, vertical = _free_forces(left, right, felt, x)
        weight = v.loads.lane + own_lane(v)
        moment, vertical = weight * moment, weight * vertical
        if gap_start < gap_stop:
            in_gap = _free_forces(maximum(left, gap_start), minimum(right, gap_stop), felt, x)
            moment, vertical = moment - own_lane(v) * in_gap[0], vertical - own_lane(v) * in_gap[1]
        factor = where(fetch(lane.table, PATTERN, i) > 0.0, -multiplier, multiplier)
        reaction, thrust = fetch(p, REDUNDANTS + 1, i), fetch(p, REDUNDANTS + 2, i)
        lift = reaction - factor * vertical
        forces = (
            factor * moment + fetch(p, REDUNDANTS, i) + reaction * x - thrust * y,
            -lift * sin - thrust * cos,
            lift * cos - thrust * sin,
        )
        for part in range(3):
            store(p, SWINGS + part, i, where(ramp(i) < lane.segments, forces[part], 0.0))


@inline
def swing_of(p: Table, i: int, facet: Facet) -> Pack:
    own = facet.moment * fetch(p, SWINGS, i) + facet.axial * fetch(p, SWINGS + 1, i)
    return own + facet.shear * fetch(p, SWINGS + 2, i)


@inline
def rates_of(t: Table, j: int, facet: Facet) -> Pack:
    """How a facet of section j grows with each redundant."""
    reaction, thrust = per_redundant(facet.moment, facet.axial, facet.shear, t[X, j], t[Y, j], t[COS, j], t[SIN, j])
    return pack(facet.moment, reaction, thrust, 0.0)


@inline
def move_redundants(p: Table, i: int, direction: Pack, amounts: Pack) -> None:
    for k in range(3):
        store(p, REDUNDANTS + k, i, fetch(p, REDUNDANTS + k, i) + element(direction, k) * amounts)


@inline
def _plus_square(matrix: Matrix, a: Pack, factor: float) -> Matrix:
    b = factor * a
    return matrix[0] + element(a, 0) * b, matrix[1] + element(a, 1) * b, matrix[2] + element(a, 2) * b, matrix[3]


@inline
def _release_at(structure: Structure, v: Variant, frame: Frame, release: int) -> tuple[int, Facet]:
    j = released_column(release, frame.crown, frame.columns)
    return j, release_facet(structure.sections, j, release, v.arch.span)


@inline
def _stiffness_of_supports(v: Variant, t: Table, frame: Frame) -> Matrix:
    """They give a little, so that the redundants are fixed before any section is."""
    flexibility = broadcast(0.0), broadcast(0.0), (_GIVE * v.arch.span) ** 2 * unit(2), unit(3)
    for j in (0, frame.columns - 1):
        flexibility = _plus_square(flexibility, rates_of(t, j, MOMENT_ALONE), _GIVE)
    return inverse_columns(flexibility)


@apart
def respond_elastically(
    structure: Structure, v: Variant, loading: Loading, p: Table, frame: Frame, multiplier: float
) -> tuple[Pack, Pack, Pack, Pack]:
    """As a ring of one section all along. Returns its stiffness: a change that this gives suits the supports."""
    t = structure.sections
    segments = loading.lane.segments
    for i in range(0, segments, NARROW):
        for k in range(3):
            store(p, REDUNDANTS + k, i, 0.0)
    stiffness = _stiffness_of_supports(v, t, frame)
    # Recursive least squares: each section is made as nearly free of moment as those before it allow.
    for step in range(frame.columns + RELEASES):
        is_release = step >= frame.columns
        if is_release and not releases_of(v)[step - frame.columns]:
            continue
        j, facet = _release_at(structure, v, frame, step - frame.columns) if is_release else (step, MOMENT_ALONE)
        rates = rates_of(t, j, facet)
        direction = combine(stiffness, rates)
        per_work = 1.0 / (total(direction * rates) + (0.0 if is_release else 1.0))
        find_swings(structure, v, loading, p, j, multiplier)
        for i in range(0, segments, NARROW):
            move_redundants(p, i, direction, -per_work * swing_of(p, i, facet))
        stiffness = _plus_square(stiffness, direction, -per_work)
    return stiffness


@inline
def suits_supports(
    structure: Structure, v: Variant, loading: Loading, p: Table, frame: Frame, multiplier: float, change: Pack
) -> bool:
    """All that a proof asks of the swings, and of a change of the state: they leave no force where there is none."""
    kept = 0.0
    for release in range(RELEASES):
        if releases_of(v)[release]:
            j, facet = _release_at(structure, v, frame, release)
            find_swings(structure, v, loading, p, j, multiplier)
            kept += abs(total(rates_of(structure.sections, j, facet) * change))
            for i in range(0, loading.lane.segments, NARROW):
                kept += total(abs(swing_of(p, i, facet)))
    return kept <= _UNRELEASED * multiplier * lane_size(v)
