"""One variant as a record, grouped as the model file is.

Each class here is one group, and its annotations are the record's layout, so mypy checks a field such as
`v.section.depth` as numba will. Every field is a float. A choice holds its position in the model's list, and an
optional value that is absent is NaN. What a parameter means is declared in `fastarch.model`. Kernels only read it.
"""

import functools
from typing import Annotated, Any

from .records import layout_of

OK, NO_MECHANISM, FAILS_UNDER_DEAD_LOAD, INVALID, NOT_CONVERGED, NO_COMPRESSION, OUTSIDE_DOMAIN = range(7)

PARABOLA, CIRCLE, ELLIPSE, CATENARY, POINTED, SINE, STRAIGHT, POINTS, FUNICULAR = range(9)
FIXED, ONE_HINGED, TWO_HINGED, THREE_HINGED, FIXED_HINGED, ROLLER = range(6)
BOX, MASONRY, PLASTIC, RC = range(4)
EQUAL_X, EQUAL_LENGTH, AT_POINTS = range(3)  # a division that is absent is −1: the shape's own
CROWN_JOINT, KEYSTONE = range(2)
AXIS, INTRADOS, EXTRADOS = range(3)  # the line that is measured
BOUSSINESQ, UNIFORM, STRAIGHT_DOWN = range(3)
BEARINGS, PINNED_ENDS, RIGID_ENDS = range(3)
MODE_SHAPE, SINE_SHAPE = range(2)
SCALE_LIVE, SCALE_ALL = range(2)
EXACT, AR1 = range(2)
LINEAR, PARABOLIC = range(2)
RECTANGLE, TEE, BOX_PROFILE = range(3)
POINT_LOAD, PATCH_LOAD, AXLE_LOAD = range(3)
SHRINKAGE, DISTORTION, SUPPORT, TRANSFER, PRESTRESS, RESTRAINT, RINGS, STAGES, ARCH, PROPS, STIFFENED, LAYERS = range(
    12
)
CODE_CREEP, EXPONENTIAL_CREEP = range(2)
CANTILEVERS = 4  # the other ways to erect an arch have the codes of the supports that they amount to

MAX_RINGS = 8
MAX_LOCAL_LOADS, MAX_LAYERS, MAX_STAGES, MAX_PROPS, MAX_SPANS, MAX_POSTS = 200, 20, 8, 4, 50, 500

# Rows of the table of points. The laws come first, and use two. A surveyed axis uses all, and its joints one.
AT, VALUE, VALUE_SLOPE, ABSCISSA, ABSCISSA_SLOPE = range(5)
POINT_ROWS = 5


class LawField:
    """A parabola through three values or, when `count` > 0, that many columns of the table of points."""

    left: float
    crown: float
    right: float
    scale: float
    first: float
    count: float


class Range:
    low: float
    high: float


class Arch:
    shape: float
    span: float
    rise: float
    offset: float
    radius: float
    supports: float
    segments: float
    division: float
    crown: float
    points_unit: float
    y_down: float
    survey_tolerance: float
    imperfection: float
    imperfection_shape: float
    funicular_share: float
    measured: float
    support_stiffness: float
    support_rotation_stiffness: float
    joints: float  # in the variant of one member of a frame: how many places BREAKPOINT_U lists at which bars end


class Survey:
    """The fitted axis: its own size, and its runs of columns in the table of points."""

    span: float
    rise: float
    offset: float
    first_knot: float
    knots: float
    first_joint: float
    joints: float


class Funicular:
    """Its run of columns in the table of points, which is filled anew for each variant."""

    first_knot: float
    knots: float


class Layer:
    depth: float
    area: float


class Section:
    kind: float
    is_stated: float  # given by its area and inertia, and not by an outline
    has_joints: float  # it can fail only between its segments
    profile: float
    width: float
    web: float
    depth: LawField
    slab: LawField
    unit_weight: float
    modulus: float
    thermal_expansion: float
    poisson: float
    tangent_modulus: float
    proportional_limit: float
    tangent_from_curve: float
    creep_coefficient: float

    steel_area: LawField
    steel_strength: float
    concrete_strength: float
    compressed_steel: float

    compressive_strength: LawField
    friction: LawField
    mortar_loss: LawField
    rings: float
    ring_friction: float

    moment: LawField
    squash_load: float
    interaction: float
    area: LawField
    inertia: LawField

    steel_area_top: LawField
    cover: float
    fck: float
    fyk: float
    alpha_cc: float
    gamma_c: float
    gamma_s: float
    steel_modulus: float
    steel_strain_limit: float
    hardening: float
    stirrup_area: float
    stirrup_spacing: float
    bent_area: float
    bent_spacing: float
    bent_angle: float
    strut_factor: float
    cot_theta: float
    layer_count: float
    layers: Annotated[list[Layer], MAX_LAYERS]


class LocalLoad:
    """A point load, a patch, or an axle's share on one sleeper. There, `start` is the distance from the first axle."""

    type: float
    start: float
    stop: float
    vertical: float
    horizontal: float
    dead: float
    length: float
    axle: float  # which it is of, from 0
    is_past_gap: float  # it moves with the spacing that can be longer


class Loads:
    dead: LawField
    vertical: LawField
    horizontal: LawField
    seismic: float
    pressure: float
    lane: float
    temperature: Range
    spread: float
    shrinkage: float
    dead_factor: float  # the other cells have all factors in them before a kernel reads them
    live_factor: float
    weight_factor: float
    fill_factor: float
    surfacing_factor: float
    lane_factor: float
    temperature_factor: float  # with one, no multiplier scales the temperature
    local_count: float
    local: Annotated[list[LocalLoad], MAX_LOCAL_LOADS]


class Checked:
    at: float
    turned: float
    stretch: float


class Vehicle:
    standard: float
    axle_count: float  # of its local loads
    listed_axles: float
    length: float  # as it is listed
    contact: float  # the length under one axle
    at: float
    scale: float
    positions: float
    reversed: float
    both_ways: float
    is_symmetric: float
    gap: float  # the one spacing that can be longer
    most_stretch: float  # by how much
    middle_stretch: float  # if it has only one other length
    impact: float
    lift_off: float
    omit_relieving: float
    omits_by_default: float
    braking: float
    sleepers: float
    has_one_form: float  # and no other is tried
    form: float
    lane: float  # the lane load that goes with it
    lane_gap: float  # how far beyond its outer axles that begins; NaN if it runs under them too
    checked: Checked  # while it moves: where its axles have sections under them; nowhere if `at` is NaN


class Fill:
    is_given: float
    depth: float
    unit_weight: float
    width: float
    dispersal: float
    dispersal_angle: float
    friction_angle: float
    mobilisation: float
    road: LawField
    surfacing: float
    surfacing_unit_weight: float
    backing: float
    backing_strength: float
    weight_gain: float  # the share by which factors above 1 have raised the unit weight, and not the resistance
    surfacing_gain: float


class Span:
    """What differs from the model's arch."""

    shape: float
    span: float
    rise: float
    radius: float
    segments: float
    depth: LawField
    survey: Survey


class Pier:
    """What differs from the viaduct's own."""

    height: float
    thickness: float
    base_thickness: float
    level: float


class Viaduct:
    spans: float  # 0 if there is no viaduct
    pier_height: float
    pier_thickness: float
    courses: float
    abutment_height: float
    abutment_thickness: float
    listed: float  # how many of `each` are filled in
    each: Annotated[list[Span], MAX_SPANS]
    listed_piers: float
    piers: Annotated[list[Pier], MAX_SPANS]


class Deck:
    is_given: float
    level: float
    posts: float
    is_listed: float  # the posts are columns of the table of points, from `first_post`: x on the deck, and on the arch
    first_post: float
    ends: float
    post_strength: float
    post_stiffness: float
    post_weight: float
    section: Section


class Tie:
    is_given: float
    level: float
    strength: float
    stiffness: float


class Prices:
    volume: float
    steel_volume: float
    weight: float


class Actions:
    axial: float
    moment: float
    shear: float
    position: float
    effective_length: float
    length: float
    creep_coefficient: float
    curvature_factor: float
    creep_method: float


class Service:
    concrete_stress: float
    steel_stress: float
    modular_ratio: float


class Prop:
    at: float
    flexibility: float
    creep: float
    rate: float


class Stage:
    date: float
    stiffness: float
    load: float
    creeps: float


class Creep:
    case: float
    alpha: float
    beta: float
    final_coefficient: float
    coefficient_age: float
    loading_time: float
    closing_time: float
    shrinkage_rate: float
    growth: float
    growth_rate: float
    support_flexibility: float
    support_creep: float
    support_rate: float
    modular_ratio: float
    steel_ratio: float
    eccentricity_ratio: float
    force: float
    erection: float
    cast_date: LawField
    shrinkage_strain: float
    spread_time: float
    early_modulus: float
    modulus_rate: float
    stiffening: float
    thrust_loss: float
    layer: float
    prop_count: float
    props: Annotated[list[Prop], MAX_PROPS]
    stage_count: float
    stages: Annotated[list[Stage], MAX_STAGES]


class Analysis:
    scaling: float
    scheme: float
    target: float
    prove_lane: float


class Rating:
    required: float
    vehicle: Vehicle  # the keys that all take


class Units:
    megapascal: float  # in one unit of stress
    metre: float  # in one unit of length


class Run:
    """How a kernel is to work, which is no part of the model."""

    halted: float  # set from another thread to end the long loops; what they leave is thrown away
    brief: float  # a mechanism may keep the hinges that only rounding turns
    keeps_solved: float  # pass over the variants whose status is OK already
    with_lane: float  # some variant may have a lane, so write where it lies
    general_layout: float  # never take the smooth one
    every_place: float  # of a vehicle is scanned, and none is cleared in a run
    own_statics: float  # lay out each variant, though only its strengths differ from the last
    both_halves: float  # of a symmetric bridge are searched
    every_gap: float  # between two places is searched, however high its ends are
    every_subset: float  # of the axles crosses on its own, though there is a lane
    place_by_place: float  # the search is never led by mechanisms
    whole_viaduct: float  # is looked at in each probe, and not only a window of it
    own_mechanisms: float  # each probe starts from the last, and none from an earlier one
    without_pushes: float  # the fill only weighs and spreads the loads
    trial: float  # take the warm start's hinges as they are, and do not search


class Variant:
    run: Run
    units: Units
    analysis: Analysis
    law_points: float  # how many columns of the table of points the laws have
    arch: Arch
    survey: Survey
    funicular: Funicular
    vehicle: Vehicle
    fill: Fill
    section: Section
    actions: Actions
    creep: Creep
    prices: Prices
    service: Service
    rating: Rating
    loads: Loads
    viaduct: Viaduct
    tie: Tie
    deck: Deck


RECORD = layout_of(Variant)


@functools.cache
def place_of(path: str) -> tuple[int, Any]:
    """Of a field such as `section.depth.crown`: its offset in bytes, and its type."""
    if not path:
        return 0, RECORD
    parent, _, name = path.rpartition(".")
    offset, kind = place_of(parent)
    if kind.subdtype:
        if not 0 <= int(name) < kind.shape[0]:
            raise IndexError(f"the kernels' record has no row {path}")
        return offset + int(name) * kind.base.itemsize, kind.base
    if name not in (kind.fields or ()):
        raise AttributeError(f"the kernels' record has no field {path}")
    return offset + kind.fields[name][1], kind.fields[name][0]


@functools.cache
def slot_of(path: str) -> int:
    """Where a field lies in the record, counted in floats."""
    return place_of(path)[0] // 8
