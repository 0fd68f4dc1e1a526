"""The bounds of a mechanism that the user picks, in the two analyses that have mechanisms."""

import dataclasses
import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..batch.frame import has_springs
from ..batch.notices import Notice, announce, counted, left_out, resistance_left_out, warning
from ..batch.variants import Variants
from ..batch.vehicle import omits_axles
from ..errors import InputError
from ..model.document import Document
from ..model.fields import Choices
from . import ONE, Floats, collapse, limit, named, shakedown
from .limit import Hinge
from .warm_starts import starting_from

_ANALYSES = Choices(("collapse", "shakedown"))
_SIDES = Choices(("extrados", "intrados", "axis"))


def analysis_for(model: Document, asked: str | None) -> str:
    if asked is None:
        return _ANALYSES.names["shakedown" in model.analysis.run and "collapse" not in model.analysis.run]
    if _ANALYSES.find(asked) < 0:
        raise InputError(f"{asked!r} has no mechanisms; use collapse or shakedown")
    return _ANALYSES(asked)


def held_still(variants: Variants, name: str) -> Variants:
    """For collapse, without what a search would have to place."""
    if name == "shakedown":
        if has_springs(variants.v):
            raise InputError("arch: a trial mechanism of shakedown is of an arch on rigid supports; remove its springs")
        return variants
    vehicle, v = variants.model.loads.vehicle, variants.v
    if vehicle and vehicle.at is None:
        raise InputError("loads.vehicle: a trial mechanism needs the vehicle in one place; give at")
    if vehicle and (vehicle.impact or vehicle.lift_off or vehicle.braking or vehicle.omit_relieving):
        mend = "remove impact, lift_off, braking and omit_relieving"
        raise InputError(f"loads.vehicle: a trial mechanism needs one load on each axle; {mend}")
    notices = [*left_out(v, "trial", ["lane"], "give it that load as a patch"), resistance_left_out(v, "trial")]
    text = "The trial mechanism takes every axle, though this standard leaves out one that helps."
    announce([counted([*notices, Notice(omits_axles(v), warning("every axle is taken", text))], ONE)])
    return variants.with_cells(
        {"vehicle.has_one_form": 1.0, "loads.lane": 0.0, "vehicle.lane": 0.0, "fill.friction_angle": math.nan}
    )


def _start_of(model: Document, hinge: Any, sections: int) -> tuple[float, float, float]:
    """Its place, a sense of turning that the kernel corrects, and its side."""
    section, face = hinge if isinstance(hinge, tuple | list) and len(hinge) == 2 else (hinge, "axis")
    if not isinstance(section, numbers.Integral) or not 0 <= int(section) < sections:
        raise InputError(f"hinges: {section!r} is no section; give a whole number from 0 to {sections - 1}")
    bends_only = getattr(model.section, "squash_load", 0.0) is None
    side = _SIDES.find(face)
    if side < 0 or (_SIDES.names[side] == "axis" and not bends_only):
        raise InputError(f"hinges: {face!r} is no face of this section; use 'extrados' or 'intrados'")
    return int(section) / (sections - 1), 1.0, -1.0 if _SIDES.names[side] == "intrados" else 1.0


def _cyclic_bounds(variants: Variants, hinges: Floats) -> shakedown.Shakedown:
    """Repeated loads drive a mechanism both ways, and the lesser bound counts."""
    one = shakedown.result_from(variants, starting_from(hinges.reshape(1, -1)))
    if one.status != "ok":
        return one
    turned, last = np.zeros((3, 4)), one.x.size - 1
    for k, hinge in enumerate(one.hinges):
        turned[:, k] = hinge.section / last, -np.sign(hinge.rotation), -1.0 if hinge.face == "intrados" else 1.0
    other = shakedown.result_from(variants, starting_from(turned.reshape(1, -1)))
    return other if other.status == "ok" and (other.upper or 0.0) < (one.upper or 0.0) else one


def _alternating_bounds(best: shakedown.Shakedown, section: int, side: float) -> shakedown.Shakedown:
    """One hinge that yields both ways fixes no residual forces, so those of the optimum give the lower bound."""
    if not best.lower:
        return dataclasses.replace(best, multiplier=None)
    face = "intrados" if side < 0.0 else "extrados"
    room, swing = (np.ptp(ends[f"moment_{face}"][:, section]) for ends in (best.limits, best.envelopes))
    hinges = tuple(Hinge(section, float(best.x[section]), face, "yield", turn, 0.0, 0.0) for turn in (1.0, -1.0))
    upper = float(best.lower * room / swing) if swing else math.inf
    return dataclasses.replace(best, multiplier=None, upper=upper, hinges=hinges, mode="alternating_plasticity")


def bounds_of(variants: Variants, name: str, chosen: Sequence[Any]) -> Any:
    best = named(name).result(variants)
    hinges = np.zeros((3, 4))
    for k, hinge in enumerate(chosen[:4]):
        hinges[:, k] = _start_of(variants.model, hinge, best.x.size)
    trial = variants.with_cells({"run.trial": 1.0})
    if name == "collapse":
        result: Any = collapse.read_run(
            trial, limit.run_collapse(trial, ONE, starting_from(hinges.reshape(1, -1)), in_full=True)
        )
    elif len(chosen) == 2 and (hinges[:, 0] == hinges[:, 1]).all():
        result = _alternating_bounds(best, round(hinges[0, 0] * (best.x.size - 1)), hinges[2, 0])
    else:
        result = _cyclic_bounds(trial, hinges)
    if len(chosen) > 4 or result.status == "no_mechanism":
        raise InputError(
            "hinges: they make no mechanism that the section allows and the load moves; give four different ones, "
            "less one for each structural hinge and one for a roller or a straight beam"
        )
    return result
