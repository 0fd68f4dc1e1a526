"""[section]: one class a kind."""

from typing import Annotated, Literal

from .fields import NotNegative, NotNegativeLaw, Positive, PositiveLaw, Switch, Table, choice


class _Material(Table):
    unit_weight: NotNegative = 0.0
    modulus: Positive | None = None
    thermal_expansion: NotNegative = 1e-5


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


SECTIONS = (Box, Masonry, Plastic)
KINDS = tuple(section.model_fields["kind"].default for section in SECTIONS)
