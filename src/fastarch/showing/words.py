"""What an engineer calls each key. One that is not listed is its own words."""

from collections.abc import Sequence

_ANYWHERE = {
    "offset": "Right springing above the left",
    "radius": "Radius of the two arcs",
    "points": "Surveyed points",
    "points_unit": "Unit of the points",
    "y_down": "The points' y runs downward",
    "division": "Segments are equal in",
    "imperfection_shape": "Shape of the imperfection",
    "funicular_share": "Share of the live load that the axis follows",
    "measured": "Line that is measured",
    "support_stiffness": "Horizontal stiffness of a springing",
    "support_rotation_stiffness": "Rotational stiffness of a springing",
    "modulus": "Young's modulus",
    "thermal_expansion": "Coefficient of thermal expansion",
    "poisson": "Poisson's ratio",
    "tangent_from_curve": "Tangent modulus from the material's curve",
    "slab": "Thickness of a slab or flange",
    "web": "Thickness of all webs",
    "steel_area": "Area of the bars",
    "steel_area_top": "Area of the top bars",
    "compressed_steel": "Compressed steel counts",
    "creep_coefficient": "Creep coefficient, φ",
    "friction": "Coefficient of friction in a joint",
    "mortar_loss": "Depth of lost mortar",
    "rings": "Separate rings",
    "ring_friction": "Coefficient of friction between rings",
    "interaction": "Interaction of moment and axial force",
    "inertia": "Second moment of area",
    "cover": "From a face to the centre of its bars",
    "fck": "Characteristic strength of the concrete, fck",
    "fyk": "Characteristic strength of the steel, fyk",
    "alpha_cc": "Factor for long-term effects, αcc",
    "gamma_c": "Partial factor on the concrete, γc",
    "gamma_s": "Partial factor on the steel, γs",
    "steel_modulus": "Modulus of the steel",
    "steel_strain_limit": "Strain limit of the steel",
    "hardening": "Stress at that strain, over fyd",
    "stirrup_area": "Area of one stirrup's legs",
    "bent_area": "Area of one set of bent bars",
    "bent_spacing": "Spacing of the bent bars",
    "bent_angle": "Angle of the bent bars",
    "strut_factor": "Strength factor of the strut, ν",
    "cot_theta": "Slope of the strut, cot θ",
    "at": "Place, x",
    "start": "From x",
    "stop": "To x",
    "spacings": "Spacings of the axles",
    "axles": "Axle loads",
    "positions": "Fewest places tried",
    "both_ways": "Crosses both ways",
    "reversed": "Turned round",
    "impact": "Impact factor, on one axle",
    "lift_off": "Lift-off is tried",
    "omit_relieving": "Axles that help are left out",
    "braking": "Braking, as a share of each axle",
    "sleepers": "Spacing of the sleepers",
    "dispersal_angle": "Angle of dispersal, from the vertical",
    "friction_angle": "Angle of friction",
    "mobilisation": "Mobilised share of the passive pressure",
    "road": "Level of the road",
    "surfacing": "Depth of the surfacing",
    "surfacing_unit_weight": "Unit weight of the surfacing",
    "backing": "Level of the top of the backing",
    "backing_strength": "Strength of the backing",
    "courses": "Courses of a pier",
    "post_stiffness": "Axial stiffness of a post, EA",
    "required": "Required multiplier",
    "target": "Target multiplier",
    "prove_lane": "Proof of the lane",
    "run": "Analyses",
    "scaling": "Loads that the multiplier scales",
    "scheme": "Scheme of integration",
    "influence_at": "Influence lines at x",
    "concrete_stress": "Allowable stress in concrete or masonry",
    "steel_stress": "Allowable stress in steel",
    "alpha": "Rate of creep, α",
    "beta": "Rate of ageing, β",
}
_IN_A_TABLE = {
    "section": {"moment": "Plastic moment"},
    "fill": {"depth": "Cover at the crown"},
    "tie": {"stiffness": "Axial stiffness, EA"},
    "layers": {"depth": "Below the top face"},
    "point": {"dead": "Is a dead load", "length": "Length of contact"},
    "patch": {"dead": "Is a dead load"},
    "vehicle": {"scale": "Factor on the axles", "length": "Length of contact"},
    "actions": {"axial": "Axial force", "position": "Place, x"},
    "loads": {
        "dead": "Dead load",
        "vertical": "Live load, vertical",
        "horizontal": "Live load, horizontal",
        "seismic": "Seismic share of the weight",
        "lane": "Lane load",
        "temperature": "Change of temperature",
        "spread": "Spread of the supports",
        "shrinkage": "Shrinkage strain",
        "dead_factor": "Factor on all dead loads",
        "live_factor": "Factor on all live loads",
        "weight_factor": "Factor on the own weight",
        "fill_factor": "Factor on the fill",
        "surfacing_factor": "Factor on the surfacing",
        "lane_factor": "Factor on the lane",
        "temperature_factor": "Factor on the temperature",
    },
}
_IN_A_TABLE["vehicles"] = _IN_A_TABLE["vehicle"]
_OF_A_LIST = {"point": "point load", "patch": "patch load"}
_TABLES = {"service": "allowable stresses"}


def words_for(path: Sequence[str | int]) -> str:
    """Of the key at the end of a route."""
    *_, table, key = ["", *(step for step in path if isinstance(step, str))]
    return _IN_A_TABLE.get(table, {}).get(key) or _ANYWHERE.get(key) or key.replace("_", " ").capitalize()


def heading_for(path: Sequence[str | int]) -> str:
    """Of a table, such as "Deck: section, layer 2"."""
    parts: list[str] = []
    for step in path:
        if isinstance(step, int):
            parts[-1] = f"{_OF_A_LIST.get(parts[-1], parts[-1].removesuffix('s'))} {step + 1}"
        else:
            parts.append(_TABLES.get(step, step))
    first, *rest = parts[1:] if parts[0] == "loads" and parts[1:] else parts
    return first.capitalize() + f": {', '.join(rest)}" * bool(rest)


def part_in(name: str, path: Sequence[str | int]) -> str:
    """The words of a parameter within its table, such as "Depth, crown"."""
    part = "" if name.endswith(str(path[-1])) else name.rpartition("_")[2]
    return name if path[0] == "variables" else ", ".join(filter(None, [words_for(path), part]))


def words_of(name: str, path: Sequence[str | int]) -> str:
    """With its table, such as "Section: depth, crown"."""
    words = part_in(name, path)
    is_plain = len(path) == 2 and path[0] in ("loads", "analysis", "variables")
    return words if is_plain else f"{heading_for(path[:-1])}: {words[0].lower()}{words[1:]}"
