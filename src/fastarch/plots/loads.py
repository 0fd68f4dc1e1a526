"""An arch's supports, and its loads: arrows on it, and a band above it for each distributed load."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.supports import releases_of
from fastarch_kernels.structure.loading import NO_VEHICLE, axle_offset, axles_of, in_its_form, local_force

from ..analyses.moving import arranged_cells, lane_patches
from ..analyses.vehicle_forms import OfVehicle
from ..batch.bridge import whole_length
from ..batch.factors import KINDS
from ..batch.frame import has_springs
from ..showing.dimensions import units_of
from ..solving.model import Model, variants_of
from .figure import INK, RED, literal
from .fill import Road, draw_spread
from .scene import tag

Points = NDArray[np.complex128]
_DEAD, _LIVE = "#6b7782", RED
_BAND, _PITCH, _ARROW = 0.018, 0.028, 0.06  # of the drawing's size
_MOST_BANDS, _MOST_LABELS = 6, 6


class Band(NamedTuple):
    x: Any
    values: Any  # NaN where there is none
    name: str
    dead: bool
    owner: str | None = None  # the name of its patch


def law_values(law: Any, span: float, x: Any) -> Any:
    if np.ndim(law) == 2:
        return np.interp(x, *np.array(law).T)
    (left, crown, right), s = np.broadcast_to(law, 3), np.clip(x / span, 0.0, 1.0)
    return left + s * (4.0 * crown - 3.0 * left - right + s * (2.0 * (left + right) - 4.0 * crown))


def _runs(runs: Any, value: float) -> tuple[Any, Any]:
    return np.ravel([(start, stop, stop) for start, stop in runs]), np.tile([value, value, np.nan], len(runs))


def _bands(model: Model, v: Variant, result: Any, at: float | None) -> Iterator[Band]:
    loads, x = model.loads, np.linspace(0.0, v.arch.span, 101)
    for name in ("dead", "vertical", "horizontal"):
        if np.any(getattr(loads, name)):
            yield Band(
                x * whole_length(v) / v.arch.span,
                law_values(getattr(loads, name), v.arch.span, x),
                name.replace("vertical", "live"),
                name == "dead",
            )
    for patch in loads.patch:
        for part in ("vertical", "horizontal"):
            if value := getattr(patch, part):
                yield Band(
                    *_runs([(patch.start, patch.stop)], value),
                    (patch.name or "patch") + ", horizontal" * (part != "vertical"),
                    patch.dead,
                    patch.name,
                )
    runs = getattr(result, "lane_loaded", [(0.0, v.arch.span)] * hasattr(result, "envelopes"))
    if patches := list(lane_patches(v, runs, at)):
        places, values = zip(*(_runs([(start, stop)], weight) for start, stop, weight in patches), strict=True)
        yield Band(
            np.concatenate(places),
            np.concatenate(values),
            "lane" if hasattr(result, "lane_loaded") else "lane, anywhere",
            False,
        )


def _forces(model: Model, v: Variant, at: float | None) -> Iterator[tuple[float, complex, bool, float, str | None]]:
    """Each with its x, its components, whether it is dead, its length, and the name of its load."""
    for load in model.loads.point:
        yield load.at, complex(load.horizontal, -load.vertical), load.dead, load.length or 0.0, load.name
    for index in axles_of(v) if at is not None else ():
        down, across = local_force(v, in_its_form(v), index)
        x = (at or 0.0) + axle_offset(v, NO_VEHICLE, index)
        yield x, complex(across, -down), False, np.nan_to_num(v.vehicle.contact), "vehicle"


def _others(model: Model, v: Variant, at: float | None) -> Iterator[str]:
    """The loads that are not drawn."""
    loads, (force, length, _) = model.loads, units_of(model)
    yield from ["own weight"] * bool(v.section.unit_weight or v.deck.section.unit_weight or v.deck.post_weight)
    yield from [f"seismic {loads.seismic:g} × the weights"] * bool(loads.seismic)
    yield from [f"pressure {loads.pressure:g} {force}/{length}"] * bool(loads.pressure)
    yield from ["the supports are springs"] * has_springs(v)
    yield from ["the vehicle, anywhere"] * bool(loads.vehicle and at is None)
    yield from [f"shrinkage {loads.shrinkage:g}"] * bool(loads.shrinkage)
    for kind in KINDS:
        if (factor := getattr(loads, f"{kind}_factor")) not in (1.0, None):
            yield f"{kind}{' loads' * (kind in ('dead', 'live'))} × {factor:g}"


def draw_loads(axes: Any, model: Model, result: Any, top: Points, road: Road | None, clear_of: float) -> None:
    """They stand on the line `top`, or on a road above it. A vehicle and a lane are where the result has them.

    The bands lie above the height `clear_of`.
    """
    variants, (force, length, _) = variants_of(model), units_of(model)
    v = variants.with_cells(arranged_cells(variants.v, result)).v if isinstance(result, OfVehicle) else variants.v
    at = getattr(result, "vehicle_at", getattr(model.loads.vehicle, "at", None))
    size = max(np.ptp(top.real), np.ptp(top.imag))
    start, stop = top.real[[0, -1]] + np.array([-0.15, 0.15]) * v.arch.span * (road is not None)
    forces = [each for each in _forces(model, v, at) if each[1] and start <= each[0] <= stop]
    level = (max(top.imag.max(), clear_of) if road is None else float(np.max(road(top.real)))) + 0.02 * size
    for k, (x, load, dead, contact, owner) in enumerate(forces):
        tip = complex(x, np.interp(x, top.real, top.imag) if road is None else road(x))
        if model.fill and road is not None:
            draw_spread(axes, model.fill, top, tip.imag, x, contact)
        tail, colour = tip - _ARROW * size * load / abs(load), _DEAD if dead else _LIVE
        axes.annotate(
            "",
            (tip.real, tip.imag),
            (tail.real, tail.imag),
            arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0},
        )
        tag(axes, load=owner)
        crowded = any(abs(x - other) < 0.05 * size and own == load for other, own, *_ in forces[:k])
        if len(forces) <= _MOST_LABELS and not crowded:
            axes.text(
                tail.real, tail.imag, f"{abs(load):.4g} {force}", color=colour, fontsize=7, ha="center", va="bottom"
            )
        level = max(level, tail.imag + 0.025 * size)
    bands = list(_bands(model, v, result, at))
    for band in bands[:_MOST_BANDS]:
        colour, largest = _DEAD if band.dead else _LIVE, np.nanmax(np.abs(band.values)) or 1.0
        axes.fill_between(
            band.x, level, level + _BAND * size * np.abs(band.values) / largest, color=colour, alpha=0.3, linewidth=0.5
        )
        tag(axes, load=band.owner)
        ends = " to ".join(dict.fromkeys(f"{end(band.values):.4g}" for end in (np.nanmin, np.nanmax)))
        label = literal(f" {band.name[:30]}: {ends} {force}/{length}")
        axes.text(band.x[0], level + 0.5 * _BAND * size, label, color=INK, fontsize=7, va="center", clip_on=True)
        level += _PITCH * size
    others = [
        *[f"{len(bands) - _MOST_BANDS} more distributed loads"] * (len(bands) > _MOST_BANDS),
        *_others(model, v, at),
    ]
    if others:
        axes.text(0.0, level, f" Also: {'; '.join(others)}", color=_DEAD, fontsize=7, va="bottom", clip_on=True)
    axes.update_datalim([(0.0, level + 0.02 * size * bool(others))])


def _draw_support(axes: Any, shape: Points, hatch: str | None = None) -> None:
    axes.fill(shape.real, shape.imag, facecolor="white", edgecolor=INK, linewidth=0.7, hatch=hatch, zorder=3)


def _draw_hinge(axes: Any, at: complex, size: float, rolls: bool) -> None:
    _draw_support(axes, at + np.array([0, -0.7 - 1.3j, 0.7 - 1.3j]) * size)
    if rolls:
        _draw_support(axes, at + np.array([-1 - 1.7j, 1 - 1.7j]) * size)


def draw_bearings(axes: Any, model: Model, underside: Points) -> None:
    for end in (0, -1) if model.deck and model.deck.ends == "bearings" else ():
        _draw_hinge(axes, underside[end], 0.015 * np.ptp(underside.real), bool(end))


def draw_supports(axes: Any, model: Model, axis: Points, depth: Any) -> None:
    """A wall across a fixed end, and a triangle under a hinge; a roller's stands on a gap. `depth` is of each end."""
    v, size = variants_of(model).v, 0.015 * max(np.ptp(axis.real), np.ptp(axis.imag))
    left, crown, right, roller = releases_of(v)
    for end, step, hinged in ((0, 1, left), (-1, -1, right)):
        inward = next(place - axis[end] for place in axis[::step] if abs(place - axis[end]) > 1e-6 * size)
        inward, half = inward / abs(inward), 0.5 * depth[end] + size
        if hinged:
            _draw_hinge(axes, axis[end], size, bool(end and roller))
        else:
            wall = inward * np.array([1j * half, -1j * half, -1j * half - 0.7 * size, 1j * half - 0.7 * size])
            _draw_support(axes, axis[end] + wall, "//////")
    if crown:
        middle = axis[np.argmin(np.abs(axis.real - 0.5 * v.arch.span))]
        axes.plot(middle.real, middle.imag, "o", color=INK, markerfacecolor="white", markersize=4, zorder=4)
