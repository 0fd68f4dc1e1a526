"""[arch]: the axis and its supports."""

from typing import Annotated, Self

from pydantic import model_validator

from .fields import Finite, NotNegative, Points, Positive, Switch, Table, Whole, choice, whole

DEFAULT_SEGMENTS, MAX_SEGMENTS = 80, 1_000_000
POINTS_UNITS = ("mm", "cm", "m")
SURVEY_KEYS = ("points_unit", "y_down", "survey_tolerance")
SHAPES = ("parabola", "circle", "ellipse", "catenary", "pointed", "sine", "straight", "points")
SUPPORTS = ("fixed", "one-hinged", "two-hinged", "three-hinged", "fixed-hinged", "roller")


class Arch(Table):
    shape: Annotated[str, *choice(*SHAPES)] = "parabola"
    span: Positive | None = None
    rise: NotNegative | None = None
    offset: Finite | None = None
    radius: Positive | None = None
    points: Points | None = None
    points_unit: Annotated[str, *choice(*POINTS_UNITS)] | None = None
    y_down: Switch = False
    survey_tolerance: NotNegative | None = None
    supports: Annotated[str, *choice(*SUPPORTS)] = "fixed"
    segments: Annotated[Whole, whole(2, MAX_SEGMENTS)] = DEFAULT_SEGMENTS
    division: Annotated[str, *choice("x", "length", "points")] | None = None
    crown: Annotated[str, *choice("joint", "keystone")] = "joint"

    def uses(self, key: str) -> bool:
        return self.shape == "points" or key not in SURVEY_KEYS

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.shape == "points":
            if self.points is None or len(self.points) < 3:
                raise ValueError("points: give at least three, as [[x, y], ...] or as the name of a table")
            return self
        if self.points is not None:
            raise ValueError('points: they are not used by this shape; set shape = "points" or remove them')
        for key in SURVEY_KEYS:
            if getattr(self, key) is not None and getattr(self, key) is not False:
                raise ValueError(f'{key}: it is for shape = "points"; remove it')
        if self.span is None:
            raise ValueError("span is missing; add it")
        if self.rise is None and self.shape != "straight":
            raise ValueError("rise is missing; add it")
        return self
