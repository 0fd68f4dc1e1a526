"""Checks that involve several parameters. The same rules judge one model and a column of variants."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels import variant as code

from .law_bounds import falls_to
from .model.arch import DEFAULT_SEGMENTS
from .model.fields import Limits
from .parameters import Flat

Cells = Mapping[str, Any]  # a number, or an array with one for each variant


class Fault(NamedTuple):
    where: Any  # true for the variants at fault
    name: str
    mend: str


def _typical(flat: Flat, law: str) -> float:
    return float(np.nanmax([1e-3, *(flat.cells[cell] for cell in flat.parameters[law].cells)]))


def _law_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    for name, parameter in flat.parameters.items():
        limits = parameter.accepts
        if isinstance(limits, Limits) and len(parameter.cells) == 3 and limits.low >= 0.0:
            # A law that may be zero may touch zero, give or take a rounding.
            mend = "its law must stay above zero" if limits.low else "its law must not go below zero"
            where = falls_to(cells, flat.points, 0.0 if limits.low else -1e-13 * _typical(flat, name), **{name: 1.0})
            yield Fault(where, name, f"{mend} all along the span; raise its lowest value")


def _survey_rules(cells: Cells) -> Iterator[Fault]:
    """A stated span stretches x alone, so a rise or an offset left in the points' own unit would be far out."""
    ratio = cells["survey_span"] / cells["span"]
    level = np.abs(cells["offset"]) < 1e-9 * np.minimum(cells["span"], cells["survey_span"])
    unscaled = (cells["rise"] == cells["survey_rise"]) | ((cells["offset"] == cells["survey_offset"]) & ~level)
    for apart, how in ((ratio > 30.0, "longer"), (ratio < 1.0 / 30.0, "shorter")):
        mend = f"the survey is over 30 times {how} than this, so its unit is not the model's"
        yield Fault(apart & unscaled, "span", f"{mend}; set points_unit, or state rise and offset too")


def _division_rules(cells: Cells) -> Iterator[Fault]:
    division, segments = cells["division"], cells["segments"]
    at_points, chosen = division == code.AT_POINTS, np.ndim(segments) > 0 or np.ndim(division) == 0
    yield Fault(at_points & (cells["joint_count"] == 0), "division", 'it needs shape = "points"; use "x" or "length"')
    stated = (np.ndim(segments) > 0) | (segments != DEFAULT_SEGMENTS)
    mend = 'division = "points" makes one between each two distinct points; remove it'
    yield Fault(at_points & chosen & stated & (segments != cells["joint_count"] - 1), "segments", mend)
    yield Fault((division >= 0) & (cells["scheme"] == code.AR1), "division", 'scheme = "ar1" has its own; remove one')


def _crown_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    masonry, keystone = cells["kind"] == code.MASONRY, cells["crown"] == code.KEYSTONE
    mitred = masonry & (cells["shape"] == code.POINTED)
    unused = keystone & np.logical_not(mitred) & (np.ndim(cells["shape"]) == 0 or not masonry)
    yield Fault(unused, "crown", "only a pointed arch of masonry has a keystone; remove it")
    hinged = (cells["supports"] == code.ONE_HINGED) | (cells["supports"] == code.THREE_HINGED)
    yield Fault(keystone & mitred & hinged, "crown", 'a keystone leaves no joint for the crown hinge; use "joint"')
    if np.any(mitred):
        closed = falls_to(cells, flat.points, -0.9 * cells["span"], depth=-1.0)
        yield Fault(mitred & closed, "depth", "the two halves would close the opening; keep it under 0.9 of span")


def _axis_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    shape, span, rise, radius = cells["shape"], cells["span"], cells["rise"], cells["radius"]
    curved = shape != code.STRAIGHT
    yield Fault(
        (shape == code.POINTS) != (cells["axis_count"] > 0), "shape", "points cannot be mixed with other shapes"
    )
    yield Fault(
        curved & (rise < 1e-6 * span),
        "rise",
        'it must be at least a millionth of the span; for a beam use shape = "straight"',
    )
    yield Fault(curved & (rise > 100.0 * span), "rise", "it must be at most 100 spans; check the units")
    yield Fault(abs(cells["offset"]) > 100.0 * span, "offset", "it must be at most 100 spans; check the units")
    yield Fault(
        ~np.asarray(curved) & (cells["supports"] == code.THREE_HINGED),
        "supports",
        "three hinges in a straight line are a mechanism; remove one",
    )
    if np.ndim(shape) == 0 and shape == code.STRAIGHT:
        yield Fault(rise != 0.0, "rise", "a straight axis has none; remove it, or choose a curved shape")
    if np.any(shape == code.POINTED):
        half_chord = 0.5 * np.hypot(0.5 * span, rise)
        yield Fault(
            (shape == code.POINTED) & np.isnan(radius) & (rise < 0.5 * span),
            "rise",
            "a pointed arch lower than half its span needs the radius of its arcs; raise it, or give radius",
        )
        least = half_chord**2 / np.minimum(0.5 * rise, 0.25 * span) * (1.0 - 1e-12)
        yield Fault(
            (shape == code.POINTED) & (radius < least),
            "radius",
            "the arcs would dip at the crown or overhang the springings; make it larger",
        )
    else:
        yield Fault(np.isfinite(radius) & (np.ndim(shape) == 0), "radius", "only a pointed arch has one; remove it")


def _section_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    if cells["kind"] == code.BOX:
        yield Fault(
            falls_to(cells, flat.points, -1e-300, depth=1.0 + 1e-12, slab=-2.0),
            "slab",
            "two slabs are deeper than the section; make slab at most half of depth all along the span",
        )
    if cells["kind"] == code.RC:
        yield from _reinforced_rules(flat, cells)
    if "web" in cells:
        yield Fault(cells["web"] > cells["width"], "web", "the webs are wider than the section; keep web within width")
    if cells["kind"] == code.PLASTIC:
        no_area = is_absent(cells, "area")
        yield Fault(no_area & (cells["unit_weight"] > 0.0), "unit_weight", "it needs the section's area; add area")
        yield Fault(
            (cells["interaction"] == code.PARABOLIC) & np.isnan(cells["squash_load"]),
            "interaction",
            "it needs squash_load; add that",
        )


def is_absent(cells: Cells, law: str) -> Any:
    return np.isnan(cells[f"{law}_crown"]) & (cells[f"{law}_count"] == 0)


def _reinforced_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    for name, low, high in (("fck", 1, 90), ("fyk", 50, 2000), ("steel_modulus", 10_000, 1_000_000)):
        stress = cells[name] * cells["megapascal"]
        mend = f"it must be from {low:,} to {high:,} MPa, written in the file's units; check `units`"
        yield Fault((stress < low) | (stress > high * (1.0 + 1e-9)), name, mend)
    modulus = np.where(np.isnan(cells["steel_modulus"]), 2e5 / cells["megapascal"], cells["steel_modulus"])
    elastic = cells["fyk"] / cells["gamma_s"] / modulus >= cells["steel_strain_limit"]
    yield Fault(elastic, "steel_strain_limit", "the steel would not yield before it; raise it")
    yield Fault(
        falls_to(cells, flat.points, 2.0 * cells["cover"], depth=1.0), "cover", "it must be under half of depth"
    )
    for index in range(int(cells["layer_count"])):
        outside = falls_to(cells, flat.points, cells[f"layer_{index}_depth"], depth=1.0)
        yield Fault(outside, f"layer{index + 1}_depth", "the layer is below the section; keep it under depth")
    profile = cells["profile"]
    for name, absent in (("slab", is_absent(cells, "slab")), ("web", np.isnan(cells["web"]))):
        yield Fault((profile != code.RECTANGLE) & absent, name, "a T or a box needs it; add it")
        unused = (np.ndim(profile) == 0) & (profile == code.RECTANGLE) & ~absent
        yield Fault(unused, name, 'a rectangle has none; remove it, or set profile = "T" or "box"')
    for kind, slabs in ((code.TEE, 1.0), (code.BOX_PROFILE, 2.0)):
        too_deep = np.any(profile == kind) and falls_to(cells, flat.points, -1e-300, depth=1.0 + 1e-12, slab=-slabs)
        yield Fault((profile == kind) & too_deep, "slab", "the slabs are deeper than the section; make them thinner")
    for bars in ("stirrup", "bent"):
        unspaced = (cells[f"{bars}_area"] > 0.0) & np.isnan(cells[f"{bars}_spacing"])
        yield Fault(unspaced, f"{bars}_spacing", f"{bars}_area needs it; add it")


def _load_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    for name, parameter in flat.parameters.items():
        cell = parameter.cells[0]
        if cell.startswith("local_") and cell.endswith(("_start", "_stop")):
            off_span = (cells[cell] < 0.0) | (cells[cell] > cells["span"] * (1.0 + 1e-12))
            yield Fault(off_span, name, "the load is off the span; keep it between 0 and span")
            if cell.endswith("_stop"):
                backward = cells[cell] < cells[cell.replace("_stop", "_start")]
                yield Fault(backward, name, "the patch stops before it starts; swap start and stop")


def model_rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    laws = list(_law_rules(flat, cells))
    yield from (fault for fault in laws if fault.name != "slab")  # a slab that is too deep is the likelier slip
    if "survey_span" in cells:
        yield from _survey_rules(cells)
    if "shape" in cells:
        yield from _division_rules(cells)
        yield from _axis_rules(flat, cells)
        yield from _load_rules(flat, cells)
    if "kind" in cells:
        yield from _section_rules(flat, cells)
    if "kind" in cells and "shape" in cells:
        yield from _crown_rules(flat, cells)
    yield from (fault for fault in laws if fault.name == "slab")
