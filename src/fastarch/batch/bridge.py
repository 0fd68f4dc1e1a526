"""What a model's fill, its measured line and its piers amount to, and the rules between them."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.analyses import fit
from fastarch_kernels.batch import Batch
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..model.document import Document
from ..model.faults import Fault, absent, anywhere, has_law, no, present, varies
from .cells import blank_variant, view_of

Floats = NDArray[np.float64]
MOST_VOUSSOIRS, MOST_IN_ALL = 1280, 16_000  # of one ring, and of a viaduct, where the fill resists or there are piers
MOST_IN_RINGS = 600  # the blocks of all separate rings
_MISFITS = {
    fit.FOLDS: ("depth", "the ring is deeper than its radius, so its intrados folds over; make it thinner"),
    fit.ABOVE_THE_ROAD: ("fill_depth", "the ring rises through the road; raise the cover, or the road"),
    fit.HORSESHOE: (
        "rise",
        "a horseshoe cannot stand on a skewback; keep the rise within half of the span, or less on uneven piers",
    ),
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
    return (v.fill.is_given > 0.0) & (present(v.fill.friction_angle) | present(v.fill.backing))


def has_rings(v: Variant) -> bool:
    """Whether a batch may have separate ones."""
    return varies(v.section.rings) or bool(v.section.rings > 1.0)


def pier_thickness(v: Variant, number: int) -> Any:
    """At the top of that after this span, from 1."""
    own = v.viaduct.piers[number - 1].thickness if number <= v.viaduct.listed_piers else math.nan
    return np.where(present(own), own, v.viaduct.pier_thickness)[()]


def is_viaduct(v: Variant) -> bool:
    return bool(v.viaduct.listed)


def is_plain(v: Variant) -> Any:
    """One span with no buttress stands on rigid abutments, as an arch with no [viaduct] does."""
    return (v.viaduct.spans == 1.0) & absent(v.viaduct.abutment_height)


def is_of_blocks(v: Variant) -> bool:
    """Whether a limit analysis has more unknowns than four. That never depends on the values in a batch."""
    return is_viaduct(v) or has_rings(v) or varies(v.fill.friction_angle) or varies(v.fill.backing) or bool(resists(v))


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
    listed, spans = int(v.viaduct.listed_piers), v.viaduct.spans
    piers = sum(np.where(number < spans, pier_thickness(v, number), 0.0) for number in range(1, listed + 1))
    return (
        _summed(v, "span")
        + piers
        + np.where(spans > listed + 1.0, (spans - listed - 1.0) * v.viaduct.pier_thickness, 0.0)
    )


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


def ring_rule(v: Variant) -> Iterator[Fault]:
    if has_rings(v):
        arch, mend = v.arch, f"separate rings take at most {MOST_IN_RINGS} blocks in all; lower it, or rings"
        yield Fault(v.section.rings * all_segments(v) > MOST_IN_RINGS, "segments", mend)
        yield Fault(arch.supports != code.FIXED, "supports", 'separate rings have no structural hinges; use "fixed"')
        yield Fault(v.analysis.scheme == code.AR1, "scheme", 'it knows no separate rings; use "exact"')
        spans = [span_view(v, index).arch for index in range(int(v.viaduct.listed))] or [arch]
        yield Fault(
            sum(own.shape == code.POINTED for own in spans) > 0,
            "rings",
            "a pointed arch cannot have separate ones; remove it",
        )
        for table in ("deck", "tie"):
            yield Fault(
                getattr(v, table).is_given > 0.0, "rings", f"separate rings cannot take a [{table}]; remove one"
            )


def _cover_rule(v: Variant) -> Iterator[Fault]:
    fill = v.fill
    yield Fault(has_law(fill.road) & present(fill.depth), "fill_depth", "road is given too; remove one")
    yield Fault(no(has_law(fill.road)) & absent(fill.depth), "fill_depth", "it is missing; add it, or road")
    yield Fault(
        (fill.surfacing > 0.0) & absent(fill.surfacing_unit_weight),
        "surfacing_unit_weight",
        "surfacing needs it; add it",
    )
    yield Fault(present(fill.backing_strength) & absent(fill.backing), "backing", "backing_strength needs it; add it")
    yield Fault(
        present(fill.backing) & bool(v.section.is_stated),
        "backing",
        "a plastic section has no masonry for it; remove it",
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
    yield from _cover_rule(v) if model.fill else ()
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
        abs(arch.offset) > 1e-9 * arch.span, "offset", "a [viaduct] ends at the level at which it starts; set it to 0"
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
    listed = int(viaduct.listed_piers)
    for name in ("height", "thickness"):
        lacking = sum(absent(getattr(viaduct.piers[k], name)) & (k + 1 < viaduct.spans) for k in range(listed))
        is_needed = (lacking > 0) | (viaduct.spans > listed + 1.0)
        yield Fault(
            is_needed & absent(getattr(viaduct, f"pier_{name}")),
            f"pier_{name}",
            "two spans need a pier between them; add it",
        )
    if model.viaduct and not varies(viaduct.spans):
        yield Fault(listed >= viaduct.spans, "viaduct.piers", "there are as many as spans, or more; list one fewer")
    has_steps = sum(viaduct.piers[k].level != 0.0 for k in range(listed)) > 0
    yield Fault(has_steps & (v.tie.is_given > 0.0), "tie", "it cannot join piers at different levels; remove one")
    if model.viaduct and any(span.points for span in model.viaduct.each):
        yield Fault(v.arch.division == code.AT_POINTS, "division", 'a span with its own points takes "x" or "length"')
    for name, other in (("abutment_height", "abutment_thickness"), ("abutment_thickness", "abutment_height")):
        yield Fault(
            absent(getattr(viaduct, name)) & present(getattr(viaduct, other)), name, f"{other} needs it; add it"
        )
    for index in range(int(viaduct.listed) if model.arch and model.arch.points else 0):
        yield Fault(
            no(viaduct.each[index].shape < 0.0) & (viaduct.each[index].shape != code.POINTS),
            f"span{index + 1}_shape",
            "points cannot be mixed with other shapes",
        )


def needs_fitting(v: Variant) -> bool:
    """A level ring of one depth is highest at its crown, and so needs no kernel to tell."""
    arch, depth = v.arch, v.section.depth
    if not v.fill.is_given:
        return anywhere(arch.measured == code.EXTRADOS) or is_viaduct(v)
    even = (
        (depth.left == depth.crown) & (depth.right == depth.crown) & (depth.count == 0.0) & (v.section.has_joints > 0.0)
    )
    plain = even & no(has_law(v.fill.road)) & (arch.shape < code.POINTS) & (arch.offset == 0.0)
    return anywhere((v.fill.is_given > 0.0) & no(plain) | (arch.measured == code.EXTRADOS)) or is_viaduct(v)


def misfits(batch: Batch) -> Iterator[Fault]:
    """Of the variants that break no other rule."""
    found = np.zeros(batch.valid.size, np.int8)
    fit.find_misfits(batch, blank_variant(), found)
    yield from (Fault(found == misfit, *wording) for misfit, wording in _MISFITS.items())
