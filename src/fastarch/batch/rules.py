"""Checks that involve several parameters. The same rules judge one model and a column of variants."""

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import LawField, Variant

from ..model.arch import DEFAULT_SEGMENTS
from ..model.document import Document
from ..model.faults import Fault, absent, anywhere, no, present, varies
from ..model.fields import Limits
from ..model.law_bounds import falls_to
from .bridge import ring_rule, road_rule, span_view, viaduct_rule, whole_length
from .flat import Flat
from .frame import frame_rule
from .notices import load_acts
from .parameters import Parameter
from .vehicle import vehicle_faults

Floats = NDArray[np.float64]
Rule = Callable[[Variant, Floats], Iterable[Fault]]  # of a record and its table of points


def _law_rule(
    law: Parameter, field: Callable[[Variant], LawField], typical: float, v: Variant, points: Floats
) -> Iterator[Fault]:
    """A law that may be zero may touch zero, give or take a rounding."""
    assert isinstance(law.accepts, Limits)
    floor, mend = (0.0, "stay above zero") if law.accepts.low else (-1e-13 * typical, "not go below zero")
    if anywhere(where := falls_to(points, floor, (1.0, field(v)))):
        yield Fault(where, law.name, f"its law must {mend} all along the span; raise its lowest value")


def _survey_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    """A stated span stretches x alone, so a rise or an offset left in the points' own unit would be far out."""
    arch, survey = v.arch, v.survey
    ratio, sloped = survey.span / arch.span, abs(arch.offset) >= 1e-9 * np.minimum(arch.span, survey.span)
    unscaled = (arch.rise == survey.rise) | ((arch.offset == survey.offset) & sloped)
    for apart, how in ((ratio > 30.0, "longer"), (ratio < 1.0 / 30.0, "shorter")):
        mend = f"the survey is over 30 times {how} than this, so its unit is not the model's"
        yield Fault(apart & unscaled, "span", f"{mend}; set points_unit, or state rise and offset too")


def _division_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    division = v.arch.division
    if anywhere(at_points := division == code.AT_POINTS):
        yield Fault(at_points & (v.survey.joints == 0), "division", 'it needs shape = "points"; use "x" or "length"')
        segments = v.arch.segments
        stated = varies(segments) or (not varies(division) and segments != DEFAULT_SEGMENTS)
        mend = 'division = "points" makes one between each two distinct points; remove it'
        yield Fault(at_points & stated & (segments != v.survey.joints - 1), "segments", mend)
    yield Fault((division >= 0) & (v.analysis.scheme == code.AR1), "division", 'scheme = "ar1" has its own; remove one')


def _size_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    arch = v.arch
    curved, span, rise = arch.shape != code.STRAIGHT, arch.span, arch.rise
    if anywhere((rise < 1e-6 * span) | (rise > 100.0 * span) | no(curved)):
        mend = 'it must be at least a millionth of the span; for a beam use shape = "straight"'
        yield Fault(curved & (rise < 1e-6 * span), "rise", mend)
        yield Fault(curved & (rise > 100.0 * span), "rise", "it must be at most 100 spans; check the units")
        if not varies(curved) and not curved:
            yield Fault(rise != 0.0, "rise", "a straight axis has none; remove it, or choose a curved shape")


def _shape_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    arch = v.arch
    yield Fault(
        (arch.shape == code.POINTS) != (v.survey.knots > 0), "shape", "points cannot be mixed with other shapes"
    )
    yield Fault(abs(arch.offset) > 100.0 * arch.span, "offset", "it must be at most 100 spans; check the units")
    loose = (arch.shape == code.STRAIGHT) & (arch.supports == code.THREE_HINGED)
    yield Fault(loose, "supports", "three hinges in a straight line are a mechanism; remove one")


def _pointed_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    arch = v.arch
    if not anywhere(pointed := arch.shape == code.POINTED):
        yield Fault(not varies(pointed) and present(arch.radius), "radius", "only a pointed arch has one; remove it")
        return
    mend = "a pointed arch lower than half its span needs the radius of its arcs; raise it, or give radius"
    yield Fault(pointed & absent(arch.radius) & (arch.rise < 0.5 * arch.span), "rise", mend)
    least = 0.25 * (0.25 * arch.span**2 + arch.rise**2) / np.minimum(0.5 * arch.rise, 0.25 * arch.span)
    mend = "the arcs would dip at the crown or overhang the springings; make it larger"
    yield Fault(pointed & (arch.radius < least * (1.0 - 1e-12)), "radius", mend)


def _funicular_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    if not anywhere(funicular := v.arch.shape == code.FUNICULAR):
        unused = not varies(funicular) and v.arch.funicular_share != 0.0
        yield Fault(unused, "funicular_share", 'it is for shape = "funicular"; remove it')
        return
    dead = [load for load in map(v.loads.local.__getitem__, range(int(v.loads.local_count))) if load.dead]
    lifts = falls_to(points, -1e-300, (1.0, v.loads.dead)) | (sum(load.vertical < 0.0 for load in dead) > 0)
    yield Fault(funicular & lifts, "shape", "a funicular axis needs dead loads that act downward; choose another")
    weighs = (
        load_acts(v, "dead")
        | (v.section.unit_weight + v.fill.unit_weight > 0.0)
        | (sum(load.vertical for load in dead) > 0.0)
    )
    mend = "a funicular axis has no load to follow; add a dead load or a unit_weight"
    yield Fault(funicular & no(weighs) & (v.arch.funicular_share == 0.0), "shape", mend)


def _crown_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    arch, masonry = v.arch, v.section.has_joints > 0.0
    keystone, mitred = arch.crown == code.KEYSTONE, masonry & (arch.shape == code.POINTED)
    unused = keystone & no(mitred) & (not varies(arch.shape) or not masonry)
    yield Fault(unused, "crown", "only a pointed arch of masonry has a keystone; remove it")
    if anywhere(mitred):
        hinged = (arch.supports == code.ONE_HINGED) | (arch.supports == code.THREE_HINGED)
        yield Fault(keystone & mitred & hinged, "crown", 'a keystone leaves no joint for the crown hinge; use "joint"')
        closed = falls_to(points, -0.9 * arch.span, (-1.0, v.section.depth))
        yield Fault(mitred & closed, "depth", "the two halves would close the opening; keep it under 0.9 of span")


def _place_rule(place: Parameter, v: Variant, points: Floats) -> Iterator[Fault]:
    *_, index, end = place.cells[0].split(".")
    load = v.loads.local[int(index)]
    x = getattr(load, end)
    approach = v.arch.span * ((v.fill.is_given > 0.0) | (v.arch.measured > 0.0))  # a road runs on past the springings
    off = (x < -approach) | (x > whole_length(v) * (1.0 + 1e-12) + approach)
    yield Fault(off, place.name, "the load is off the span; keep it between 0 and span")
    yield Fault(end == "stop" and x < load.start, place.name, "the patch stops before it starts; swap start and stop")


def _span_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    """Each span of a viaduct that differs from the model keeps the rules of an arch."""
    for index in range(int(v.viaduct.listed)):
        own = v.viaduct.each[index]
        if anywhere(
            differs := (own.shape >= 0.0)
            | present(own.span)
            | present(own.rise)
            | present(own.radius)
            | present(own.depth.crown)
        ):
            view = span_view(v, index)
            unused = present(own.radius) & (view.arch.shape != code.POINTED) & (not varies(view.arch.shape))
            yield Fault(unused, f"span{index + 1}_radius", "only a pointed arch has one; remove it")
            for rule in (_size_rule, _crown_rule, *[_pointed_rule] * anywhere(view.arch.shape == code.POINTED)):
                for where, name, mend in rule(view, points):
                    if name != "crown":
                        yield Fault(where & differs & (index < v.viaduct.spans), f"span{index + 1}_{name}", mend)


def rules_of(model: Document, flat: Flat) -> list[Rule]:
    """Those that this model has, the likelier slips first."""
    laws, places = dict[str, Rule](), list[Rule]()
    for parameter in flat.bounded:
        if not parameter.law:
            places.append(partial(_place_rule, parameter))
        elif isinstance(parameter.accepts, Limits) and parameter.accepts.low >= 0.0:
            typical = max(1e-3, *[flat.cells[cell] for cell in parameter.cells])
            laws[parameter.name] = partial(_law_rule, parameter, operator.attrgetter(parameter.law), typical)
    slab = laws.pop("slab", None)  # a slab that is too deep is likelier than one that dips below zero
    rules = [*laws.values(), *[_survey_rule] * bool(flat.survey)]
    if model.viaduct:
        rules += [partial(viaduct_rule, model), _span_rule]
    if model.arch:
        rules += [
            partial(road_rule, model),
            partial(frame_rule, model),
            lambda v, points: ring_rule(v),
            _division_rule,
            _shape_rule,
            _size_rule,
            _pointed_rule,
            _funicular_rule,
            *places,
        ]
    if model.loads.vehicle:
        rules.append(lambda v, points: vehicle_faults(v))
    if model.section:
        rules += [model.section.faults, *[_crown_rule] * bool(model.arch)]
    return [*rules, slab] if slab else rules
