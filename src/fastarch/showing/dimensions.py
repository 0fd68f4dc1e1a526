"""The dimension of each field of a result. A name means the same in every analysis."""

import re

from ..model.document import Document
from ..model.units import AREA, CURVATURE, FORCE, LENGTH, MOMENT, NUMBER, STRESS, VOLUME, YEARS, Dimension

_NAMES = {
    LENGTH: """x y lever opening slide vehicle_at vehicle_positions vehicle_spacing lane_start lane_stop
        lane_length layer_y push_y critical_x deflection deflection_x deflection_live deflection_left deflection_right
        crown_deflection imperfection displacement_x displacement_y neutral_axis eccentricity_least
        eccentricity_greatest first_order_eccentricity imperfection_eccentricity creep_eccentricity
        second_order_eccentricity rms_distance greatest_distance scatter span rise offset corner hinges to_x to_y
        post_length tie_length block_depth eccentricity""",
    FORCE: """thrust least greatest axial shear horizontal vertical push push_limit weight force concrete_force
        layer_force layer_limit steel_force prop thrust_loss_shortening thrust_loss_temperature
        thrust_loss_spread thrust_loss_shrinkage axial_dead axial_live
        shear_dead shear_live residual_axial axial_tension axial_compression shear_resistance shear_concrete
        shear_steel shear_strut post_force_min post_force_max tie_force""",
    MOMENT: """moment moment_intrados moment_extrados tension_limit crushing_limit sagging_limit hogging_limit
        moment_min moment_max moment_dead moment_live residual_moment residual_intrados residual_extrados
        moment_resistance yield_moment design_moment moment_left moment_crown moment_right""",
    STRESS: """stress_min stress_max concrete_stress steel_stress concrete_stresses steel_stresses stress_extrados
        stress_intrados""",
    CURVATURE: "curvature yield_curvature ultimate_curvature",
    VOLUME: "volume steel_volume",
    AREA: "least_area steel_area",
    YEARS: "times peak_time",
    Dimension(other="rad"): "rotation inclination",
    NUMBER: """multiplier lower upper multiplier_no_ring_friction
        multiplier_all multiplier_live governing_multiplier vehicle_multipliers refined_multiplier traced_multiplier
        rankine_merchant first_yield_all first_yield_live geometric_factor geometric_factor_live utilisation
        shear_utilisation sag shallowness snap_through shallow_bifurcation mode_x mode_y loss strain
        strain_extrados strain_intrados ductility cot_theta slenderness slenderness_limit final peak ratio
        modular_ratio first_ring stage deck cost extrapolated error target vehicle_lift_off vehicle_braking""",
}
_DIMENSIONS = {name: dimension for dimension, names in _NAMES.items() for name in names.split()}
_VARIANT = re.compile(
    r"^hinge\d_|^level\d+_|^deck_|\d*(_(initial|final|peak|monolithic|closing|hogging|least|greatest|lower_limit|upper_limit))?$"
)


def dimension_of(field: str) -> Dimension | None:
    """None for a count, a word, or a name that no analysis has."""
    return _DIMENSIONS.get(field) or _DIMENSIONS.get(_VARIANT.sub("", field))


def unit_of(field: str, units: str) -> str:
    dimension = dimension_of(field)
    return dimension.label(units) if dimension and units else ""


def titled(name: str, unit: str) -> str:
    """The heading of a column, or the label of an axis."""
    return f"{name} ({unit})" if unit else name


def units_of(model: Document) -> tuple[str, str, str]:
    """Those of force, length and moment."""
    force, length = model.units.split("-")
    return force, length, f"{force}·{length}"
