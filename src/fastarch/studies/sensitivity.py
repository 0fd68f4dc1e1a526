"""Which parameters move the multiplier, at one design."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..batch.cases import setter_of
from ..batch.columns import row_at
from ..batch.flat import Flat
from ..batch.links import link_setting, reached_by
from ..batch.notices import announce, counted, loads_left_behind
from ..batch.parameters import Parameter
from ..errors import naming
from ..showing.results import Shown
from ..solving.columns import analyse
from ..solving.derivatives import slopes
from ..solving.model import Model, variants_of
from . import Progress, counting, studied


@dataclass(frozen=True)
class Sensitivity(Shown):
    """The dictionaries are ranked by elasticity, (p/λ)·dλ/dp.

    Where mechanisms tie, `ties` has the derivative on each side, and `derivatives` their mean. `principal` names
    the parameters that are not just a part or a restatement of another.
    """

    analysis: str
    status: str
    multiplier: float | None
    derivatives: dict[str, float]
    elasticities: dict[str, float]
    values: dict[str, float]
    ties: dict[str, dict[str, float]]
    principal: tuple[str, ...]
    load_case: str | None = None
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    BY_PARAMETER: ClassVar = ("elasticities",)


def _is_principal(flat: Flat, parameter: Parameter) -> bool:
    law, _, part = parameter.name.rpartition("_")
    if not parameter.law or parameter.is_whole_law:
        return True
    if not math.isnan(flat.value(flat.parameters[law])):
        return False
    return part not in ("left", "right") or math.isnan(flat.value(flat.parameters[f"{law}_springing"]))


def _moves_the_span(flat: Flat, parameter: Parameter) -> bool:
    moved = (link.parameter for link in reached_by(flat.links, parameter.cells))
    return any(each.name == "span" for each in (parameter, *moved))


def sensitivity(model: Model, analysis: str | None = None, *, progress: Progress = None) -> Sensitivity:
    """Find how the multiplier λ changes with each continuous parameter p that has a value in the model.

    A parameter that a load case or a link sets is left out, and the links follow the others.

    Args:
        model: The design at which the derivatives are taken.
        analysis: By default the model's first that has a multiplier.
        progress: Called with the parameters done and their count.

    Returns:
        The `derivatives` dλ/dp, per unit of p in the model's units, and the `elasticities` (p/λ)·dλ/dp, ranked.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> round(fastarch.sensitivity(model).elasticities["rise"], 2)
    0.46
    """
    with naming(model.source):
        model, chosen, said = studied(model, analysis)
    variants = variants_of(model)
    flat, columns = variants.flat, analyse(variants, chosen.name)
    row = row_at(columns)
    if row["status"] != "ok":
        return Sensitivity(chosen.name, row["status"], None, {}, {}, {}, {}, (), row.get("load_case"), **said)
    derivatives, values, ties = {}, {}, {}
    for parameter in map(flat.find, counting(flat.names, progress)):
        is_free = not (setter_of(flat, parameter) or link_setting(flat.links, parameter))
        if parameter.continuous and is_free and not math.isnan(value := flat.value(parameter)):
            found = slopes(variants, parameter, np.asarray(columns["multiplier"]), chosen.name)
            if not math.isnan(found.mean[0]):
                derivatives[parameter.name], values[parameter.name] = float(found.mean[0]), value
            if found.tie[0]:
                ties[parameter.name] = {"left": float(found.left[0]), "right": float(found.right[0])}
    for name in (name for name in derivatives if _moves_the_span(flat, flat.parameters[name])):
        longer = variants.nearby(flat.parameters[name], np.array([1.01 * values[name]]))
        left_behind = counted(loads_left_behind(flat, longer.v), True)
        announce([left_behind])
        said = {kind: tuple(dict.fromkeys([*texts, *left_behind])) for kind, texts in said.items()}
    scale = 1.0 / row["multiplier"] if row["multiplier"] else math.nan

    def reach(name: str) -> float:
        return abs(values[name]) * max(map(abs, ties[name].values() if name in ties else [derivatives[name]]))

    ranked = sorted(derivatives, key=reach, reverse=True)
    return Sensitivity(
        chosen.name,
        "ok",
        row["multiplier"],
        {name: derivatives[name] for name in ranked},
        {name: derivatives[name] * values[name] * scale + 0.0 for name in ranked},
        {name: values[name] for name in ranked},
        {name: ties[name] for name in ranked if name in ties},
        tuple(name for name in ranked if _is_principal(flat, flat.parameters[name])),
        row.get("load_case"),
        **said,
    )
