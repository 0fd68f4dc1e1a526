"""[section]: one class a kind."""

from typing import Annotated, Literal

from pydantic import Field

from .fields import NotNegative, NotNegativeLaw, Number, Positive, PositiveLaw, Switch, Table, between, choice


class _Material(Table):
    unit_weight: NotNegative = 0.0
    modulus: Positive | None = None
    thermal_expansion: NotNegative = 1e-5
    poisson: Annotated[Number, between(0.0, 0.5)] = 0.0
    tangent_modulus: Positive | None = None
    proportional_limit: Positive | None = None


class Box(_Material):
    """Two reinforced slabs, which carry all the force, joined by webs."""

    kind: Literal["box"] = "box"
    width: Positive
    depth: PositiveLaw
    slab: PositiveLaw
    web: NotNegative = 0.0
    steel_area: NotNegativeLaw
    steel_strength: NotNegative
    concrete_strength: Positive
    compressed_steel: Switch = False


class Masonry(_Material):
    """Rigid blocks whose joints take no tension."""

    kind: Literal["masonry"] = "masonry"
    width: Positive
    depth: PositiveLaw
    compressive_strength: Positive | None = None
    friction: Positive | None = None


class Plastic(_Material):
    """A section given by its plastic moment."""

    kind: Literal["plastic"] = "plastic"
    moment: PositiveLaw
    squash_load: Positive | None = None
    interaction: Annotated[str, *choice("linear", "parabolic")] = "linear"
    area: PositiveLaw | None = None
    inertia: PositiveLaw | None = None


class Layer(Table):
    """Bars at a `depth` below the top face."""

    depth: Positive
    area: NotNegative


class ReinforcedConcrete(_Material):
    """A section to EN 1992-1-1, with the Italian factors by default."""

    kind: Literal["rc"] = "rc"
    profile: Annotated[str, *choice("rectangle", "T", "box")] = "rectangle"
    width: Positive
    depth: PositiveLaw
    slab: PositiveLaw | None = None
    web: Positive | None = None
    cover: Positive
    steel_area: NotNegativeLaw
    steel_area_top: NotNegativeLaw = 0.0
    layers: Annotated[tuple[Layer, ...], Field(max_length=20)] = ()
    fck: Positive
    fyk: Positive
    alpha_cc: Annotated[Number, between(0.1, 1.0)] = 0.85
    gamma_c: Annotated[Number, between(0.5, 10.0)] = 1.5
    gamma_s: Annotated[Number, between(0.5, 10.0)] = 1.15
    steel_modulus: Positive | None = None
    steel_strain_limit: Annotated[Number, between(0.004, 1.0)] = 0.01
    hardening: Annotated[Number, between(1.0, 2.0)] = 1.0
    stirrup_area: NotNegative = 0.0
    stirrup_spacing: Positive | None = None
    bent_area: NotNegative = 0.0
    bent_spacing: Positive | None = None
    bent_angle: Annotated[Number, between(45.0, 90.0)] = 45.0
    strut_factor: Annotated[Number, between(0.1, 1.0)] = 0.5
    cot_theta: Annotated[Number, between(1.0, 2.5)] | None = None


SECTIONS = (Box, Masonry, Plastic, ReinforcedConcrete)
KINDS = tuple(section.model_fields["kind"].default for section in SECTIONS)
