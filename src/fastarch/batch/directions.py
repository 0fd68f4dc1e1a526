"""A vehicle or a quake that is tried one way only, on a bridge where the other way may be worse."""

import functools
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import LawField, Variant
from fastarch_kernels.structure.loading import axles_of

from ..model.faults import absent, anywhere, no, present
from .bridge import whole_length
from .notices import Notice, load_acts, warning

_VEHICLE = warning(
    "the vehicle is tried one way only",
    "The vehicle is not its own mirror image, and crosses one way only. The other way may be worse; "
    "set both_ways = true.",
)
_PARKED = warning(
    "the vehicle is tried one way only",
    "The vehicle is parked, so both_ways has no effect. To try the other way, add a load case with vehicle_reversed.",
)
_QUAKE = warning(
    "the seismic load is tried one way only",
    "loads.seismic acts one way only, and the other way may be worse; add a load case with its opposite.",
)
_LAWS = operator.attrgetter(
    *(f"section.{name}" for name in ("depth", "slab", "steel_area", "steel_area_top", "moment", "area", "inertia")),
    *(
        f"deck.section.{name}"
        for name in ("depth", "slab", "steel_area", "steel_area_top", "moment", "area", "inertia")
    ),
    *("loads.dead", "loads.vertical", "fill.road"),
    *(f"section.{name}" for name in ("mortar_loss", "compressive_strength", "friction")),
)


def _any(conditions: Iterable[Any]) -> Any:
    return functools.reduce(operator.or_, conditions, False)


def _differ(a: Any, b: Any) -> Any:
    return (a != b) & (present(a) | present(b))


def _is_lopsided(law: LawField) -> Any:
    return _differ(law.left, law.right) | (law.count > 0.0)


def _local_loads_lean(v: Variant) -> Iterator[Any]:
    """Loads that mirror each other have no odd moments about the middle."""
    half = 0.5 * whole_length(v)
    loads = [v.loads.local[index] for index in range(axles_of(v).start)]
    yield from (load.horizontal != 0.0 for load in loads)
    for kind in {(load.type, load.dead) for load in loads}:
        own = [load for load in loads if (load.type, load.dead) == kind]
        ends = [(load.vertical, load.start / half - 1.0) for load in own]
        ends += [(load.vertical, load.stop / half - 1.0) for load in own if load.type == code.PATCH_LOAD]
        for power in (1, 3):
            yield abs(sum(weight * x**power for weight, x in ends)) > 1e-9 * sum(abs(weight) for weight, _ in ends)


def _spans_lean(v: Variant) -> Iterator[Any]:
    count = int(v.viaduct.listed)
    for index in range(count):
        own, other = v.viaduct.each[index], v.viaduct.each[count - 1 - index]
        is_cut = v.viaduct.spans != count
        yield _differ(own.depth.left, other.depth.right) | (is_cut & present(own.depth.crown))
        for name in ("shape", "span", "rise", "radius", "segments"):
            yield _differ(getattr(own, name), getattr(other, name)) | (is_cut & (getattr(own, name) >= 0.0))
        yield _differ(own.depth.crown, other.depth.crown)


def is_unsymmetrical(v: Variant) -> Any:
    """Apart from its vehicle and its quake. A survey and a law of points are taken to be."""
    arch = v.arch
    ways = [
        arch.offset != 0.0,
        v.deck.is_listed > 0.0,
        v.viaduct.listed_piers > 0.0,
        arch.shape == code.POINTS,
        arch.supports == code.FIXED_HINGED,
        load_acts(v, "horizontal"),
    ]
    return _any([*ways, *map(_is_lopsided, _LAWS(v)), *_local_loads_lean(v), *_spans_lean(v)])


def one_way_notices(v: Variant, cases: Sequence[Variant], is_repeated: bool) -> Iterator[Notice]:
    """Of one of these load cases. Loads that are repeated do more harm both ways on any arch."""
    vehicle, seismic = v.vehicle, v.loads.seismic
    lopsided = vehicle.axle_count > 0 and (vehicle.is_symmetric == 0.0) & (vehicle.scale != 0.0)
    both_ways = (vehicle.both_ways > 0.0) | ((vehicle.both_ways < 0.0) & (vehicle.standard >= 0.0))
    one_way = lopsided & absent(vehicle.at) & no(both_ways)
    yield Notice(lopsided & present(vehicle.at) & (vehicle.both_ways > 0.0), _PARKED)
    if not anywhere(one_way | (seismic != 0.0)):
        return
    matters = is_repeated | is_unsymmetrical(v)
    is_turned = _any(other.vehicle.reversed != vehicle.reversed for other in cases)
    yield Notice(one_way & (matters | (seismic != 0.0)) & no(is_turned), _VEHICLE)
    is_opposed = _any(other.loads.seismic * seismic < 0.0 for other in cases)
    parked = vehicle.axle_count > 0 and present(vehicle.at) & (vehicle.scale != 0.0)
    matters = matters | one_way | parked | (v.arch.supports == code.ROLLER) | (v.deck.is_given > 0.0)
    yield Notice((seismic != 0.0) & matters & no(is_opposed), _QUAKE)
