"""The loads that a page can drag, and the worst place of each."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import analyses
from ..analyses import Analysis
from ..batch.bridge import whole_length
from ..batch.cells import view_of
from ..batch.links import link_setting
from ..batch.variants import Variants
from ..errors import InputError
from ..model.fields import plain_name
from ..solving.columns import analyse
from ..solving.model import Model, flat_of, variants_of
from ..solving.targets import target_of

_PLACES, _ZOOM, _ROUNDS = 201, 21, 4


class Handle(NamedTuple):
    """Its `places` are parameters that move together. The first can go from `low` to `high`."""

    load: str
    places: dict[str, float]
    low: float
    high: float
    also: dict[str, Any]  # what a drag sets too


def _all_handles(model: Model, result: Any) -> Iterator[Handle]:
    v = view_of(flat_of(model).cells)
    length = float(whole_length(v))
    for point in model.loads.point:
        yield Handle(str(point.name), {f"{plain_name(point.name)}_at": point.at}, 0.0, length, {})
    for patch in model.loads.patch:
        ends = {f"{plain_name(patch.name)}_{end}": getattr(patch, end) for end in ("start", "stop")}
        yield Handle(str(patch.name), ends, 0.0, length - (patch.stop - patch.start), {})
    at = getattr(result, "vehicle_at", None)
    if (vehicle := model.loads.vehicle) and (at := vehicle.at if at is None else at) is not None:
        turned = getattr(result, "vehicle_reversed", None)
        also = {} if turned in (None, vehicle.reversed) else {"vehicle_reversed": turned}
        yield Handle("vehicle", {"vehicle_at": at}, min(-v.vehicle.length, at), max(length, at), also)


def handles_of(model: Model, case: str | None, result: Any) -> list[Handle]:
    """Those that neither a link nor the load case that is shown holds in its place."""
    flat = flat_of(model)
    held = {parameter.name for each in flat.cases if each.name == case for parameter in each.sets}
    return [
        handle
        for handle in (_all_handles(model, result) if model.arch else ())
        if not any(name in held or link_setting(flat.links, flat.find(name)) for name in handle.places)
    ]


def _least_share(variants: Variants, analysis: Analysis) -> Any:
    """Of its target, over the load cases. A place that has no result is passed over."""
    shares = (
        analysis.carried(own.v, analyse(own, analysis.name)) / target_of(own, analysis)
        for own in variants.loadings_for(analysis.name)
    )
    return np.nan_to_num(np.min(list(shares), axis=0), nan=np.inf)


def worst_place(model: Model, analysis: str, load: str) -> dict[str, float | None]:
    """The changes that put a load where the multiplier is least. A vehicle has a search of its own."""
    if load == "vehicle":
        return {"vehicle_at": None}
    handle = next((each for each in handles_of(model, None, None) if each.load == load), None)
    if handle is None:
        raise InputError(f"the load {load!r} cannot be moved; remove the link that places it")
    judge = analyses.named(analysis if analyses.named(analysis).takes_target else analyses.LIMIT_LOAD)
    alone, first = model.replace(run=[judge.name]), min(handle.places.values())
    tried = np.linspace(handle.low, handle.high, _PLACES)
    for _ in range(_ROUNDS):
        variants = variants_of(alone, {name: tried + (x - first) for name, x in handle.places.items()}, tried.size)
        scores = _least_share(variants, judge)
        best = float(tried[k := int(scores.argmin())])
        tried = np.union1d(np.linspace(tried[max(k - 1, 0)], tried[min(k + 1, tried.size - 1)], _ZOOM), best)
    return {name: best + (x - first) for name, x in handle.places.items()}
