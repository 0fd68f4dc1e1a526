"""What a model's fill, its measured line and its piers amount to, and the rules between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.analyses import fit
from fastarch_kernels.batch import Batch
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..model.document import Document
from ..model.faults import Fault, absent, anywhere, no, present, varies
from .cells import blank_variant, view_of

Floats = NDArray[np.float64]
MOST_VOUSSOIRS, MOST_IN_ALL = 1280, 16_000  # of one ring, and of a viaduct, where the fill resists or there are piers
_MISFITS = {
    fit.FOLDS: ("depth", "the ring is deeper than its radius, so its intrados folds over; make it thinner"),
    fit.ABOVE_THE_ROAD: ("fill_depth", "the ring rises through the road, away from its crown; raise the cover"),
    fit.HORSESHOE: ("rise", "a horseshoe cannot stand on a skewback; keep the rise within half of the span"),
    fit.OVERLAPS: ("pier_thickness", "two rings overlap on a pier; make it thicker, or the rings thinner"),
    fit.OVERHANGS: ("abutment_thickness", "the ring reaches past its buttress; make that thicker"),
}


def has_road(v: Variant) -> Any:
    """Whether loads come down on a bed, as the kernels' function of this name has it."""
    found = (v.fill.is_given > 0.0) | (v.arch.measured > 0.0) | (v.vehicle.contact > 0.0)
    for index in range(int(v.loads.local_count - v.vehicle.axle_count)):
        found = found | (v.loads.local[index].length > 0.0)
    return found


def resists(v: Variant) -> Any:
    return (v.fill.is_given > 0.0) & present(v.fill.friction_angle)


def is_viaduct(v: Variant) -> bool:
    return bool(v.viaduct.listed)


def is_plain(v: Variant) -> Any:
    """One span with no buttress stands on rigid abutments, as an arch with no [viaduct] does."""
    return (v.viaduct.spans == 1.0) & absent(v.viaduct.abutment_height)


def is_of_blocks(v: Variant) -> bool:
    """Whether a limit analysis has more unknowns than four. That never depends on the values in a batch."""
    return is_viaduct(v) or varies(v.fill.friction_angle) or bool(resists(v))


def span_view(v: Variant, index: int) -> Variant:
    """The model with the values of one span of its viaduct."""
    own, cells = v.viaduct.each[index], dict(vars(v)["cells"])
    for name in ("shape", "span", "rise", "radius", "segments"):
        cells[f"arch.{name}"] = np.where(getattr(own, name) >= 0.0, getattr(own, name), cells[f"arch.{name}"])[()]
    for place in ("left", "crown", "right", "scale", "count"):
        cell = f"section.depth.{place}"
        value = getattr(own.depth, place) * (v.section.depth.scale if place == "scale" else 1.0)
        cells[cell] = np.where(present(own.depth.crown), value, cells.get(cell, 0.0))[()]
    return view_of(cells)


def _summed(v: Variant, name: str) -> Any:
    """A key of the arch, over all spans."""
    common, whole = getattr(v.arch, name), np.maximum(v.viaduct.spans, 1.0) * getattr(v.arch, name)
    for index in range(int(v.viaduct.listed)):
        own = getattr(v.viaduct.each[index], name)
        whole = whole + np.where(present(own) & (index < v.viaduct.spans), own - common, 0.0)
    return whole


def whole_length(v: Variant) -> Any:
    """From the first springing to the last."""
    if not is_viaduct(v):
        return v.arch.span
    return _summed(v, "span") + np.where(v.viaduct.spans > 1.0, (v.viaduct.spans - 1.0) * v.viaduct.pier_thickness, 0.0)


def most_segments(v: Variant) -> Any:
    """Of any one span."""
    most = v.arch.segments
    for index in range(int(v.viaduct.listed)):
        most = np.fmax(most, v.viaduct.each[index].segments)
    return most


def all_segments(v: Variant) -> Any:
    return _summed(v, "segments")


def block_rule(v: Variant) -> Iterator[Fault]:
    if is_of_blocks(v):
        cause = "a viaduct" if is_viaduct(v) else "a ring whose fill resists"
        yield Fault(
            most_segments(v) > MOST_VOUSSOIRS, "segments", f"{cause} takes at most {MOST_VOUSSOIRS:,} a span; lower it"
        )
        yield Fault(
            all_segments(v) > MOST_IN_ALL, "segments", f"a viaduct takes at most {MOST_IN_ALL:,} in all; lower it"
        )


def road_rule(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    if not anywhere(road := has_road(v)):
        return
    arch, by_face = v.arch, v.arch.measured > 0.0
    mend = 'it knows no fill, no measured face and no length of a load; use "exact"'
    yield Fault(road & (v.analysis.scheme == code.AR1), "scheme", mend)
    yield Fault(by_face & bool(v.section.is_stated), "measured", "a plastic section has no faces; remove it")
    yield Fault(by_face & (arch.shape == code.FUNICULAR), "measured", "a funicular curve is the axis; remove it")
    pointed = by_face & (arch.shape == code.POINTED)
    yield Fault(
        pointed & (not v.section.has_joints),
        "measured",
        "a pointed arch can be measured at a face only in masonry; give its axis",
    )
    if model.fill and v.section.is_stated:
        yield Fault(absent(v.fill.width), "fill_width", "a plastic section has no width for the fill; add it to [fill]")


def _on_piers_rule(v: Variant) -> Iterator[Fault]:
    arch = v.arch
    yield Fault(not v.section.has_joints, "section.kind", 'a [viaduct] is of masonry; use kind = "masonry"')
    yield Fault(
        arch.measured != code.INTRADOS, "measured", 'a [viaduct] is measured at the intrados; set it to "intrados"'
    )
    yield Fault(
        arch.supports != code.FIXED, "supports", 'the spans of a [viaduct] have no structural hinges; use "fixed"'
    )
    yield Fault(
        abs(arch.offset) > 1e-9 * arch.span, "offset", "the springings of a [viaduct] are all at one level; set it to 0"
    )
    yield Fault(arch.shape == code.STRAIGHT, "shape", "a straight span has no skewback; choose a curved one")


def needs_blocks(v: Variant) -> Any:
    """Whether a viaduct has piers, or a span with values of its own. If not, it is an arch like any other."""
    first = v.viaduct.each[0]
    differs = (first.shape >= 0.0) | present(first.span) | present(first.rise) | present(first.radius)
    return no(is_plain(v)) | differs | present(first.segments) | present(first.depth.crown)


def viaduct_rule(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    viaduct, bound = v.viaduct, needs_blocks(v)
    yield from (Fault(where & bound, name, mend) for where, name, mend in _on_piers_rule(v))
    for name in ("pier_height", "pier_thickness"):
        yield Fault(
            (viaduct.spans > 1.0) & absent(getattr(viaduct, name)), name, "two spans need a pier between them; add it"
        )
    for name, other in (("abutment_height", "abutment_thickness"), ("abutment_thickness", "abutment_height")):
        yield Fault(
            absent(getattr(viaduct, name)) & present(getattr(viaduct, other)), name, f"{other} needs it; add it"
        )
    for index in range(int(viaduct.listed) if model.arch and model.arch.points else 0):
        yield Fault(
            no(viaduct.each[index].shape < 0.0), f"span{index + 1}_shape", "points cannot be mixed with other shapes"
        )


def needs_fitting(v: Variant) -> bool:
    """A level ring of one depth is highest at its crown, and so needs no kernel to tell."""
    arch, depth = v.arch, v.section.depth
    if not v.fill.is_given:
        return anywhere(arch.measured == code.EXTRADOS) or is_viaduct(v)
    even = (
        (depth.left == depth.crown) & (depth.right == depth.crown) & (depth.count == 0.0) & (v.section.has_joints > 0.0)
    )
    plain = even & (arch.shape < code.POINTS) & (arch.offset == 0.0)
    return anywhere((v.fill.is_given > 0.0) & no(plain) | (arch.measured == code.EXTRADOS)) or is_viaduct(v)


def misfits(batch: Batch) -> Iterator[Fault]:
    """Of the variants that break no other rule."""
    found = np.zeros(batch.valid.size, np.int8)
    fit.find_misfits(batch, blank_variant(), found)
    yield from (Fault(found == misfit, *wording) for misfit, wording in _MISFITS.items())
