"""[viaduct]: several spans of masonry on piers, or one between buttresses."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Tag, field_validator, model_validator

from fastarch_kernels.core.variant import MAX_SPANS

from .arch import MAX_SEGMENTS, SHAPES
from .fields import Finite, Points, Positive, PositiveLaw, Whole, choice, key, whole
from .table import Table
from .units import LENGTH


class Span(Table):
    """What one span has that differs from the model's arch and section."""

    shape: Annotated[str, *choice(*SHAPES[:6])] | None = key("Of its intrados", default=None)
    span: Positive | None = key("Between its intrados springings", LENGTH, None)
    rise: Positive | None = key("Of its intrados", LENGTH, None)
    radius: Positive | None = key("Of the two arcs of a `pointed` span", LENGTH, None)
    segments: Annotated[Whole, whole(2, MAX_SEGMENTS)] | None = key("Its voussoirs", default=None)
    depth: PositiveLaw | None = key("Of its ring", LENGTH, None)
    points: Points | None = key(
        "Its own survey, in the model's units: `[[x, y], ...]`, or the name of a file", LENGTH, None
    )

    @field_validator("depth")
    @classmethod
    def _no_points(cls, law: Any) -> Any:
        if isinstance(law, tuple) and isinstance(law[0], tuple):
            raise ValueError("one span takes no law of points; give one number, or [left, crown, right]")
        return law


class Pier(Table):
    """What one pier has that differs from the viaduct's."""

    height: Positive | None = key("From its base to its top", LENGTH, None)
    thickness: Positive | None = key("At its top", LENGTH, None)
    base_thickness: Positive | None = key("It tapers evenly on both faces", LENGTH, None)
    level: Finite = key("The y of its top, where its two spans spring", LENGTH, 0.0)


_Spans = Annotated[
    Annotated[Whole, Tag("<count>")] | Annotated[tuple[Span, ...], Tag("<list>")],
    Discriminator(lambda given: "<list>" if isinstance(given, list | tuple) else "<count>"),
    whole(1, MAX_SPANS),
]


class Viaduct(Table):
    """Spans of masonry, measured at the intrados.

    >>> import fastarch
    >>> len(fastarch.Viaduct(spans=[{"span": 7}, {}, {}], pier_height=4, pier_thickness=1.2).each)
    3
    """

    spans: _Spans = key("Their count; or a list, each a table of what differs from the model")
    pier_height: Positive | None = key("From its base to the springings", LENGTH, None)
    pier_thickness: Positive | None = key("Between the intrados springings of its two spans", LENGTH, None)
    courses: Annotated[Whole, whole(1, 100)] = key(
        "Equal blocks of a pier, with a joint at its base and its top too", default=5
    )
    abutment_height: Positive | None = key("With it, the two ends stand on free buttresses", LENGTH, None)
    abutment_thickness: Positive | None = key("Of a buttress", LENGTH, None)
    piers: tuple[Pier, ...] = key("From the left, each a table of what differs", default=())

    @property
    def each(self) -> tuple[Span, ...]:
        return self.spans if isinstance(self.spans, tuple) else (Span(),) * self.spans

    @model_validator(mode="after")
    def _few_enough(self) -> Self:
        if not 1 <= (count := self.spans if isinstance(self.spans, int) else len(self.spans)) <= MAX_SPANS:
            raise ValueError(f"spans: {count} is out of range; give from 1 to {MAX_SPANS}")
        if len(self.piers) >= MAX_SPANS:
            raise ValueError(f"piers: there are {len(self.piers)}; give at most {MAX_SPANS - 1}")
        if any(span.points and span.shape for span in self.each):
            raise ValueError("spans: one has both points and a shape; remove one")
        return self
