"""[arch]: the axis and its supports."""

from typing import Annotated, Self

from pydantic import model_validator

from .fields import Finite, NotNegative, Points, Positive, Table, Whole, choice, whole

MAX_SEGMENTS = 1_000_000
SHAPES = ("parabola", "circle", "ellipse", "catenary", "pointed", "sine", "straight", "points")
SUPPORTS = ("fixed", "one-hinged", "two-hinged", "three-hinged", "fixed-hinged")


class Arch(Table):
    shape: Annotated[str, *choice(*SHAPES)] = "parabola"
    span: Positive | None = None
    rise: NotNegative | None = None
    offset: Finite | None = None
    radius: Positive | None = None
    points: Points | None = None
    supports: Annotated[str, *choice(*SUPPORTS)] = "fixed"
    segments: Annotated[Whole, whole(2, MAX_SEGMENTS)] = 80

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.shape == "points":
            if self.points is None or len(self.points) < 3:
                raise ValueError("points: give at least three, as [[x, y], ...] or as the name of a table")
            return self
        if self.points is not None:
            raise ValueError('points: they are not used by this shape; set shape = "points" or remove them')
        if self.span is None:
            raise ValueError("span is missing; add it")
        if self.rise is None and self.shape != "straight":
            raise ValueError("rise is missing; add it")
        return self
