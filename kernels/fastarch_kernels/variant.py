"""One variant as a record, and a batch of them as the columns that differ from a base record.

A field has the name of the model parameter that fills it. A choice holds its position in the model's list, and
an optional value that is absent is NaN.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .jit import Array, Table, inline

Variant: TypeAlias = Any

OK, NO_MECHANISM, FAILS_UNDER_DEAD_LOAD, INVALID, NOT_CONVERGED, NO_COMPRESSION, OUTSIDE_DOMAIN = range(7)

PARABOLA, CIRCLE, ELLIPSE, CATENARY, POINTED, SINE, STRAIGHT, POINTS = range(8)
FIXED, ONE_HINGED, TWO_HINGED, THREE_HINGED, FIXED_HINGED, ROLLER = range(6)
BOX, MASONRY, PLASTIC, RC = range(4)
EQUAL_X, EQUAL_LENGTH, AT_POINTS = range(3)  # a division that is absent is −1: the shape's own
CROWN_JOINT, KEYSTONE = range(2)
SCALE_LIVE, SCALE_ALL = range(2)
EXACT, AR1 = range(2)
LINEAR, PARABOLIC = range(2)
RECTANGLE, TEE, BOX_PROFILE = range(3)
SHRINKAGE, DISTORTION, SUPPORT, TRANSFER, PRESTRESS, RESTRAINT, RINGS, STAGES, ARCH = range(9)
CANTILEVERS = 4  # the other ways to erect an arch have the codes of the supports that they amount to

# A law is a parabola through three values or, when COUNT > 0, a run of columns in `Batch.points`.
LAW_PARTS = ("left", "crown", "right", "scale", "first", "count")
LEFT, CROWN, RIGHT, SCALE, FIRST, COUNT = range(len(LAW_PARTS))
LAWS = (
    "depth",
    "slab",
    "steel_area",
    "steel_area_top",
    "moment",
    "area",
    "inertia",
    "dead",
    "vertical",
    "horizontal",
    "cast_date",
)

# Rows of `Batch.points`. The laws come first, and use two. A surveyed axis uses all, and its joints one.
AT, VALUE, VALUE_SLOPE, ABSCISSA, ABSCISSA_SLOPE = range(5)
POINT_ROWS = 5

# A local load is a row of the field `local`. An axle's START is its distance from the first axle.
LOAD_PARTS = ("type", "start", "stop", "vertical", "horizontal", "dead")
TYPE, START, STOP, VERTICAL, HORIZONTAL, IS_DEAD = range(len(LOAD_PARTS))
POINT_LOAD, PATCH_LOAD, AXLE_LOAD = range(3)
MAX_LOCAL_LOADS = 200

# A further layer of bars is a row of the field `layer`.
LAYER_PARTS = ("depth", "area")
LAYER_DEPTH, LAYER_AREA = range(len(LAYER_PARTS))
MAX_LAYERS = 20

STAGE_PARTS = ("date", "stiffness", "load", "creeps")
STAGE_DATE, STAGE_STIFFNESS, STAGE_LOAD, STAGE_CREEPS = range(len(STAGE_PARTS))

# The fields that hold a list: the parts of a row, and the most rows.
LISTS = {"local": (LOAD_PARTS, MAX_LOCAL_LOADS), "layer": (LAYER_PARTS, MAX_LAYERS), "stage": (STAGE_PARTS, 8)}

_SCALARS = (
    *("shape", "span", "rise", "offset", "radius", "supports", "segments", "division", "crown"),
    *("law_points", "axis_first", "axis_count", "joint_first", "joint_count"),  # runs of columns in `Batch.points`
    *("points_unit", "y_down", "survey_tolerance", "survey_span", "survey_rise", "survey_offset"),
    *("kind", "width", "web", "unit_weight", "modulus", "steel_strength", "concrete_strength", "compressed_steel"),
    *("compressive_strength", "friction", "squash_load", "interaction"),
    *(
        "seismic",
        "pressure",
        "local_count",
        "axle_count",
        "vehicle_at",
        "vehicle_scale",
        "vehicle_length",
        "vehicle_positions",
    ),
    *("lane", "temperature_low", "temperature_high", "thermal_expansion", "spread"),
    *("profile", "cover", "layer_count", "fck", "fyk", "alpha_cc", "gamma_c", "gamma_s"),
    *("steel_modulus", "steel_strain_limit", "hardening"),
    *("stirrup_area", "stirrup_spacing", "bent_area", "bent_spacing", "bent_angle", "strut_factor", "cot_theta"),
    *("action_axial", "action_moment", "action_shear", "action_position"),
    *("action_effective_length", "action_length", "action_creep_coefficient"),
    *("poisson", "tangent_modulus", "proportional_limit"),
    *("case", "alpha", "beta", "final_coefficient", "coefficient_age", "loading_time", "closing_time"),
    *("shrinkage_rate", "growth", "growth_rate", "support_flexibility", "support_creep", "support_rate"),
    *("modular_ratio", "steel_ratio", "eccentricity_ratio", "force", "stage_count"),
    *("erection", "shrinkage_strain", "spread_time"),
    *("megapascal", "metre"),  # how many of these the model's units of stress and length are
    *("scaling", "scheme"),
    "halted",  # set from another thread to end the long loops; what they leave is thrown away
    "brief",  # set to leave out what only the full result of one arch shows
    "trial",  # set to take the seed's hinges as they are, and not search
)
RECORD = np.dtype(
    [(name, "f8") for name in _SCALARS]
    + [(name, "f8", len(LAW_PARTS)) for name in LAWS]
    + [(name, "f8", (most, len(parts))) for name, (parts, most) in LISTS.items()],
    align=True,
)


class Batch(NamedTuple):
    record: Array  # one RECORD, overwritten for each variant
    cells: Array  # the same memory, as floats
    slots: Array  # rows of (a cell, the row of `columns` that fills it, whether the statics depend on it)
    columns: Table
    points: Table  # tabulated laws and the surveyed axis, the same for all variants
    valid: Array  # one flag a variant


@inline
def is_wanted(batch: Batch, index: int) -> bool:
    return batch.valid[index] and not batch.record[0].halted


@inline
def select(batch: Batch, index: int) -> Variant:
    """Write one variant over the record, and return the record."""
    for k in range(len(batch.slots)):
        batch.cells[batch.slots[k, 0]] = batch.columns[batch.slots[k, 1], index]
    return batch.record[0]


@inline
def has_same_statics(batch: Batch, index: int, other: int) -> bool:
    """Whether two variants differ only in their strengths, as neighbours in a grid often do."""
    for k in range(len(batch.slots)):
        if batch.slots[k, 2] and batch.columns[batch.slots[k, 1], index] != batch.columns[batch.slots[k, 1], other]:
            return False
    return True


@inline
def is_moving(v: Variant) -> bool:
    """Whether there is a vehicle with no place of its own."""
    return v.vehicle_positions > 0.0 and math.isnan(v.vehicle_at)
