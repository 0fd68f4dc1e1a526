"""A model's tables with some parameters changed, as a variant of a sweep would have them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fastarch_kernels.variant import MAX_SPANS

from ..model.arch import DEFAULT_SEGMENTS
from ..model.document import Document
from ..model.fields import Limits, plain_name
from ..model.table import Table
from .flat import Flat
from .parameters import ENDS, PLACES, Parameter, Route, is_tabulated


def _changed_value(old: Any, parameter: Parameter, value: Any) -> Any:
    if isinstance(parameter.accepts, Limits) and parameter.accepts.pair:
        return [value if parameter.name.endswith(end) else kept for end, kept in zip(ENDS, old or (0, 0), strict=True)]
    if not parameter.law or parameter.is_whole_law:
        return value
    if parameter.cells[0].endswith(".scale"):
        return (np.array(old) * ([1.0, value] if np.ndim(old) == 2 else value)).tolist()
    kept = old if isinstance(old, tuple) and not is_tabulated(old) else np.broadcast_to(old, 3).tolist()
    return [value if f"{parameter.law}.{place}" in parameter.cells else kept[k] for k, place in enumerate(PLACES)]


def _opened(tables: dict[str, Any], route: Route) -> dict[str, Any]:
    """The table at the end of a route as a dictionary, in the place of the frozen one. The others stay as they are."""
    inner: Any = tables
    for step in route:
        if isinstance(inner[step], Table | tuple):
            inner[step] = dict(vars(inner[step])) if isinstance(inner[step], Table) else list(inner[step])
        inner = inner[step]
    return inner


def with_values(model: Document, flat: Flat, values: Mapping[str, Any]) -> dict[str, Any]:
    """The tables of a model in which these parameters have these values. `run` may be among them."""
    tables = dict(vars(model))
    if "run" in values:
        _opened(tables, ("analysis",))["run"] = values["run"]
    given = {flat.find(name).name: value for name, value in values.items() if name != "run"}
    if model.viaduct and any(
        len(flat.parameters[name].path) == 4 and flat.parameters[name].path[0] == "viaduct" for name in given
    ):
        _opened(tables, ("viaduct",))["spans"] = model.viaduct.each
    count = given.pop("spans", None) if model.viaduct else None
    for parameter in [flat.parameters[name] for name in flat.parameters if name in given or "span" in given]:
        stretched = "span" in given and parameter.is_whole_law and flat.cells.get(f"{parameter.law}.count")
        if stretched or parameter.name in given:
            table, key = _opened(tables, parameter.path[:-1]), str(parameter.path[-1])
            if parameter.name in given:
                table[key] = _changed_value(table[key], parameter, given[parameter.name])
            else:
                table[key] = (np.array(table[key]) * [given["span"] / flat.cells["arch.span"], 1.0]).tolist()
    if count is not None:
        viaduct = _opened(tables, ("viaduct",))
        is_cut = isinstance(viaduct["spans"], list | tuple) and count in range(1, MAX_SPANS + 1)
        viaduct["spans"] = [*viaduct["spans"], *[{}] * MAX_SPANS][: int(count)] if is_cut else count
    # A sweep over a choice ignores the keys that a choice has no use for, and so does one of its variants.
    shape, division, profile = (
        plain_name(given[name]) if name in given else "" for name in ("shape", "division", "profile")
    )
    if shape == "straight":
        tables["arch"]["rise"] = None
    if shape not in ("", "pointed"):
        tables["arch"] |= {"radius": None, "crown": "joint"}
    if shape not in ("", "funicular"):
        tables["arch"]["funicular_share"] = 0.0
    if division == "points" and "segments" not in given:
        tables["arch"]["segments"] = DEFAULT_SEGMENTS
    if profile == "rectangle":
        tables["section"] |= {"slab": None, "web": None}
    return tables
