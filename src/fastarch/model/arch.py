"""[arch]: the axis and its supports."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ValidationInfo, model_validator

from .fields import (
    Finite,
    NotNegative,
    Number,
    Points,
    Positive,
    Switch,
    Whole,
    between,
    choice,
    key,
    plain_name,
    whole,
)
from .table import DRAFT, Table
from .units import LENGTH, LINE_LOAD, MOMENT, length_of

DEFAULT_SEGMENTS, MAX_SEGMENTS = 80, 1_000_000
POINTS_UNITS = ("mm", "cm", "m", "in", "ft", "yd", "us-ft")
SURVEY_KEYS = ("points_unit", "y_down", "survey_tolerance")
SHAPES = ("parabola", "circle", "ellipse", "catenary", "pointed", "sine", "straight", "points", "funicular")
SUPPORTS = ("fixed", "one-hinged", "two-hinged", "three-hinged", "fixed-hinged", "roller")


def _symbol_of(unit: Any) -> Any:
    """`feet` is `ft`."""
    return next((symbol for symbol in POINTS_UNITS if length_of(symbol) == length_of(str(unit))), unit)


def _not_tied(supports: Any) -> Any:
    if plain_name(supports).startswith(("tie", "bowstring")):
        raise ValueError(
            f'{supports!r} is no support; set supports = "roller" and add a [tie], or a [deck] with its ends'
        )
    return supports


class Arch(Table):
    """The axis of the arch, its supports, and the sections at which it is checked.

    >>> import fastarch
    >>> fastarch.Arch(shape="circle", span=12, rise=4, supports="two-hinged").segments
    80
    """

    shape: Annotated[str, *choice(*SHAPES)] = key("Of the axis", default="parabola")
    span: Positive | None = key("Horizontally, between the ends of the axis", LENGTH, None)
    rise: NotNegative | None = key("Of the axis at midspan, above the chord", LENGTH, None)
    offset: Finite | None = key("Height of the right springing above the left", LENGTH, None)
    radius: Positive | None = key("Of the two arcs of a `pointed` arch", LENGTH, None)
    points: Points | None = key("A surveyed axis: `[[x, y], ...]`, or the name of a table or a DXF file", LENGTH, None)
    points_unit: Annotated[str, *choice(*POINTS_UNITS), BeforeValidator(_symbol_of)] | None = key(
        "If not the header's, or else the model's", default=None
    )
    y_down: Switch = key("The points are picture coordinates", default=False)
    survey_tolerance: NotNegative | None = key(
        "How far the axis may lie from the points, if not as their noise says; 0 passes through each", LENGTH, None
    )
    supports: Annotated[str, *choice(*SUPPORTS), BeforeValidator(_not_tied)] = key(
        "One hinge is at the crown; `fixed-hinged` has its hinge, and `roller` its roller, on the right",
        default="fixed",
    )
    segments: Annotated[Whole, whole(2, MAX_SEGMENTS)] = key(
        "The arch is checked at their ends", default=DEFAULT_SEGMENTS
    )
    division: Annotated[str, *choice("x", "length", "points")] | None = key(
        "Segments equal in x or in length, or one between each two points, if not the shape's own", default=None
    )
    crown: Annotated[str, *choice("joint", "keystone")] = key(
        "Of pointed masonry: a vertical joint from apex to apex, or none", default="joint"
    )
    imperfection: NotNegative | None = key("Its amplitude in the `nonlinear` analysis, if not span/500", LENGTH, None)
    imperfection_shape: Annotated[str, *choice("mode", "sine")] = key(
        "The first buckling mode, or sin(2πx/span) added to y", default="mode"
    )
    funicular_share: Annotated[Number, between(0.0, 1e3)] = key(
        "Of the live vertical load, spread evenly, that a `funicular` axis follows too; 0.5 is Tolkmitt's rule",
        default=0.0,
    )
    measured: Annotated[str, *choice("axis", "intrados", "extrados")] = key(
        "The line that `span`, `rise`, `points` and x are of. Joints are normal to it", default="axis"
    )
    support_stiffness: Positive | None = key("Of each springing, horizontally; without it, rigid", LINE_LOAD, None)
    support_rotation_stiffness: Positive | None = key("Of each fixed springing, for a radian", MOMENT, None)

    def uses(self, name: str) -> bool:
        return self.shape == "points" or name not in SURVEY_KEYS

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        if self.shape == "points":
            if self.points is None or len(self.points) < 3:
                raise ValueError("points: give at least three, as [[x, y], ...] or as the name of a table")
            return self
        if self.points is not None:
            raise ValueError('points: they are not used by this shape; set shape = "points" or remove them')
        for name in SURVEY_KEYS:
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise ValueError(f'{name}: it is for shape = "points"; remove it')
        if info.context is DRAFT:
            return self
        if self.span is None:
            raise ValueError("span is missing; add it")
        if self.rise is None and self.shape != "straight":
            raise ValueError("rise is missing; add it")
        return self
