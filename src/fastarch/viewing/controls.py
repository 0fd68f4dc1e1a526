"""What a page can change of a model: its parameters, its analysis and its load case."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

from .. import analyses
from ..batch.bridge import whole_length
from ..batch.cases import setter_of
from ..batch.cells import view_of
from ..batch.flat import Flat
from ..batch.links import link_setting
from ..batch.parameters import Parameter
from ..errors import InputError
from ..model.analysis import NAMES
from ..model.fields import Choices, Limits, plain_name
from ..model.sweep import Range
from ..model.units import FORCE, KELVIN, LENGTH, LINE_LOAD
from ..showing.words import heading_for, part_in
from ..solving.model import Model, flat_of

_PLACES = (".start", ".stop", "vehicle.at")
_USUAL = ("span", "rise", "depth", "depth_crown", "moment", "fill_depth", "axial")
_MOST_AT_FIRST = 8
_WIDEST_RANGE = 100.0  # limits that are further apart say nothing of the values that are of interest


def _slider_range(model: Model, flat: Flat, parameter: Parameter, value: float) -> tuple[float, float]:
    """A field takes any value, and its slider then widens."""
    limits, v = parameter.accepts, view_of(flat.cells)
    assert isinstance(limits, Limits)
    for name, spread in model.sweep.vary.items() if model.sweep else ():
        if isinstance(spread, Range) and flat.find(name) is parameter and spread.start != spread.stop:
            return min(spread.start, spread.stop), max(spread.start, spread.stop)
    if parameter.cells[0].endswith(_PLACES):
        return -v.vehicle.length * (parameter.name == "vehicle_at"), float(whole_length(v))
    if limits.high - limits.low <= _WIDEST_RANGE and not (value and limits.high > 10.0 * abs(value)):
        return limits.low, min(limits.high, limits.low + 2.0 if limits.low else limits.high)
    if abs(value) > 0.0:
        low, high = sorted((0.0 if limits.low <= 0.0 else 0.25 * value, 2.0 * value))
        return max(low, limits.low), min(max(high, 8.0 * limits.whole), limits.high)
    usual = {LENGTH: 0.1 * v.arch.span, FORCE: 100.0, LINE_LOAD: 50.0, KELVIN: 30.0}.get(parameter.dimension) or 1.0
    return max(-usual, limits.low), min(usual, limits.high)


def _control(model: Model, flat: Flat, parameter: Parameter) -> dict[str, Any]:
    value, accepts = flat.value(parameter), parameter.accepts
    link, case = link_setting(flat.links, parameter), setter_of(flat, parameter)
    control: dict[str, Any] = {
        "name": parameter.name,
        "words": part_in(parameter.name, parameter.path),
        "group": heading_for(parameter.path[:-1]),
        "unit": parameter.dimension.label(model.units),
        "link": link and model.links[link.key],
        "case": case and case.name,
        "cells": parameter.cells,
    }
    if isinstance(accepts, Choices):
        return control | {"choices": accepts.names, "value": accepts.names[int(value)] if value >= 0.0 else None}
    typical = value if math.isfinite(value) else flat.cells[parameter.cells[len(parameter.cells) // 2]]
    return control | {"value": value, "range": _slider_range(model, flat, parameter, typical), "whole": accepts.whole}


def values_of(model: Model) -> dict[str, Any]:
    """Of every parameter; NaN where it has none, or where its parts differ."""
    flat, values = flat_of(model), dict[str, Any]()
    for name in flat.names:
        value, accepts = flat.value(flat.parameters[name]), flat.parameters[name].accepts
        values[name] = (accepts.names[int(value)] if value >= 0.0 else None) if isinstance(accepts, Choices) else value
    return values


def _shown_at_first(model: Model, flat: Flat) -> list[str]:
    varied = [flat.find(name).name for name in (model.sweep.vary if model.sweep else ())]
    loads = [f"{plain_name(load.name)}_vertical" for load in (*model.loads.point, *model.loads.patch)]
    usual = [name for name in (*_USUAL, *loads[:2], "vehicle_scale") if name in flat.parameters]
    free = [
        name
        for name in usual
        if math.isfinite(flat.value(flat.parameters[name])) and not link_setting(flat.links, flat.parameters[name])
    ]
    free = [name for name in free if name != "depth_crown" or "depth" not in free]
    free = [name for name in free if name != "rise" or flat.value(flat.parameters[name])]
    return list(dict.fromkeys([*model.variables, *varied, *free]))[:_MOST_AT_FIRST]


def _analyses_of(model: Model) -> Iterator[str]:
    """Its own, and then any other that it can run, if need be with its vehicle parked."""
    yield from model.analysis.run
    for name in (name for name in NAMES if name not in model.analysis.run):
        for parked in [{}, {"vehicle_at": 0.0}][: 1 + bool(model.loads.vehicle)]:
            with contextlib.suppress(InputError):
                if model.actions or not analyses.named(name).reads_actions:
                    model.replace(run=[name], **parked)
                    yield name
                break


def controls_of(model: Model) -> dict[str, Any]:
    flat = flat_of(model)
    return {
        "title": model.title,
        "length": LENGTH.label(model.units),
        "parameters": [_control(model, flat, flat.parameters[name]) for name in flat.names],
        "first": _shown_at_first(model, flat),
        "analyses": list(_analyses_of(model)),
        "cases": [case.name for case in flat.cases],
    }
