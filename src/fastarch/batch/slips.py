"""Values that no bridge has, and that a slip of units would give."""

import functools
import operator
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fastarch_kernels.core.variant import Variant

from ..model.document import Document
from ..model.units import DEGREES, KELVIN, LENGTH, NUMBER, PER_KELVIN, STRESS, UNIT_WEIGHT, Dimension, size_in
from .notices import Notice, warning


class Usual(NamedTuple):
    """The range of a value's size, in kN and m. Zero, and no value, are usual too."""

    key: str
    low: float
    high: float
    dimension: Dimension
    cell: str = ""  # if it is not named as the key is


_USUAL = (
    Usual("arch.span", 0.1, 1500.0, LENGTH),
    Usual("section.width", 0.005, 100.0, LENGTH),
    Usual("section.unit_weight", 3.0, 120.0, UNIT_WEIGHT),
    Usual("section.modulus", 1e5, 1e9, STRESS),
    Usual("section.concrete_strength", 1e3, 3e5, STRESS),
    Usual("section.steel_strength", 5e4, 3e6, STRESS),
    Usual("section.compressive_strength", 200.0, 3e5, STRESS, "section.compressive_strength.crown"),
    Usual("section.friction", 0.0, 2.0, NUMBER, "section.friction.crown"),
    Usual("section.ring_friction", 0.0, 2.0, NUMBER),
    Usual("fill.surfacing", 0.0, 2.0, LENGTH),
    Usual("fill.surfacing_unit_weight", 3.0, 35.0, UNIT_WEIGHT),
    Usual("fill.backing_strength", 50.0, 3e5, STRESS),
    Usual("section.thermal_expansion", 0.0, 3e-4, PER_KELVIN),
    Usual("deck.section.unit_weight", 3.0, 120.0, UNIT_WEIGHT),
    Usual("deck.section.modulus", 1e5, 1e9, STRESS),
    Usual("deck.section.concrete_strength", 1e3, 3e5, STRESS),
    Usual("deck.section.steel_strength", 5e4, 3e6, STRESS),
    Usual("fill.unit_weight", 3.0, 35.0, UNIT_WEIGHT),
    Usual("fill.depth", 0.0, 40.0, LENGTH),
    Usual("fill.friction_angle", 1.6, 70.0, DEGREES),
    Usual("fill.dispersal_angle", 1.6, 90.0, DEGREES),
    Usual("loads.seismic", 0.0, 3.0, NUMBER),
    Usual("loads.temperature", 0.0, 200.0, KELVIN, "loads.temperature.high"),
    Usual("service.concrete_stress", 200.0, 3e5, STRESS),
    Usual("service.steel_stress", 1e4, 3e6, STRESS),
)
_BESIDE_THE_SPAN = (
    ("fill.road", "fill.road.crown", 5.0),
    ("fill.backing", "fill.backing", 5.0),
    ("deck.section.depth", "deck.section.depth.crown", 1.0),
    ("deck.level", "deck.level", 3.0),
    ("section.depth", "section.depth.crown", 1.0),
    ("loads.spread", "loads.spread", 0.1),
)


@functools.cache
def _checks(units: str) -> list[tuple[Callable[[Variant], Any], float, float, str]]:
    checks: list[Any] = []
    for key, low, high, dimension, cell in _USUAL:
        low, high = (end * size_in("kN-m", dimension) / size_in(units, dimension) for end in (low, high))
        usual = f"{f'from {low:.3g} to' if low else 'up to'} {high:.3g} {dimension.label(units)}".strip()
        text = f"{key} is far from what bridges have, which is {usual}. Check its unit."
        text += " It is a coefficient, and no angle." * (key == "section.friction")
        checks.append((operator.attrgetter(cell or key), low, high, warning(f"the unit of {key}", text)))
    return checks


def slips_of_units(model: Document, v: Variant) -> Iterator[Notice]:
    for read, low, high, text in _checks(model.units):
        size = abs(read(v))
        if (odd := (size > high) | ((size < low) & (size > 0.0))) is not False:
            yield Notice(odd, text)
    for key, cell, most in _BESIDE_THE_SPAN if model.arch else ():
        if (odd := abs(operator.attrgetter(cell)(v)) > most * v.arch.span) is not False:
            text = f"{key} is over {most:g} times the span. Check its unit."
            yield Notice(odd, warning(f"the unit of {key}", text))
