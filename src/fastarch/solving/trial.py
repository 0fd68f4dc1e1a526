"""The bounds of a mechanism that the user picks."""

import dataclasses
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from fastarch_kernels.programs import output

from .. import analyses
from ..analyses import ONE, Floats, collapse, shakedown
from ..analyses.limit import Hinge
from ..analyses.seeds import seeded_with
from ..batch.notices import announce, counted, left_out, resistance_left_out
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.fields import Choices
from .model import Model, variants_of
from .notices import notices_of

_ANALYSES = Choices(("collapse", "shakedown"))
_SIDES = Choices(("extrados", "intrados", "axis"))


def _seed(model: Model, hinge: Any, sections: int) -> tuple[float, float, float]:
    """Its place, a sense of turning that the kernel corrects, and its side."""
    section, face = hinge if isinstance(hinge, tuple | list) and len(hinge) == 2 else (hinge, "axis")
    if not isinstance(section, numbers.Integral) or not 0 <= int(section) < sections:
        raise InputError(f"hinges: {section!r} is no section; give a whole number from 0 to {sections - 1}")
    bends_only = getattr(model.section, "squash_load", 0.0) is None
    side = _SIDES.find(face)
    if side < 0 or (_SIDES.names[side] == "axis" and not bends_only):
        raise InputError(f"hinges: {face!r} is no face of this section; use 'extrados' or 'intrados'")
    return int(section) / (sections - 1), 1.0, -1.0 if _SIDES.names[side] == "intrados" else 1.0


def _static_bounds(variants: Variants, hinges: Floats) -> collapse.Collapse:
    run = collapse.run_collapse(variants, ONE, seeded_with(hinges.reshape(1, -1)))
    return collapse.read_run(variants, run, run.out.numbers[output.UPPER, 0])


def _cyclic_bounds(variants: Variants, hinges: Floats) -> shakedown.Shakedown:
    """Repeated loads drive a mechanism both ways, and the lesser bound counts."""
    one = shakedown.result_from(variants, seeded_with(hinges.reshape(1, -1)))
    if one.status != "ok":
        return one
    turned, last = np.zeros((3, 4)), one.x.size - 1
    for k, hinge in enumerate(one.hinges):
        turned[:, k] = hinge.section / last, -np.sign(hinge.rotation), -1.0 if hinge.face == "intrados" else 1.0
    other = shakedown.result_from(variants, seeded_with(turned.reshape(1, -1)))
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


def _prepared(model: Model, analysis: str | None) -> tuple[Model, Variants]:
    run = model.analysis.run
    with naming("analysis"):
        name = _ANALYSES.names["shakedown" in run and "collapse" not in run] if analysis is None else _named(analysis)
    if model.viaduct:
        raise InputError("viaduct: a trial mechanism is of one span; remove it")
    model = model.replace(run=[name])
    if model.load_cases:
        raise InputError("load_cases: a trial mechanism is of one; pass model.in_load_case(NAME)")
    if name == "shakedown":
        return model, variants_of(model)
    if model.loads.vehicle and model.loads.vehicle.at is None:
        raise InputError("loads.vehicle: a trial mechanism needs the vehicle in one place; give at")
    v = variants_of(model).v
    announce(
        [
            counted(
                [*left_out(v, "trial", ["lane"], "give it that load as a patch"), resistance_left_out(v, "trial")], ONE
            )
        ]
    )
    return model, variants_of(model).with_cells(
        {"loads.lane": 0.0, "vehicle.lane": 0.0, "fill.friction_angle": math.nan}
    )


def _named(analysis: str) -> str:
    if _ANALYSES.find(analysis) < 0:
        raise InputError(f"{analysis!r} has no mechanisms; use collapse or shakedown")
    return _ANALYSES(analysis)


def mechanism(model: Model, hinges: Iterable[Any], analysis: str | None = None) -> Any:
    """The bounds on the multiplier of collapse or of shakedown that hinges of your choice give.

    Args:
        model: For collapse, its vehicle, if it has one, must be parked.
        hinges: Each is (section, face), with sections counted from 0 and the face "intrados" or "extrados". Give four,
            less one for each structural hinge, and less one for a roller or a straight beam. In shakedown, one hinge
            given twice yields both ways.
        analysis: "collapse" or "shakedown". By default collapse, unless the model runs shakedown without it.

    Returns:
        A result of that analysis with `upper`, from the work equation, and `lower`, from the mechanism's forces. It has
        no `multiplier`, and its forces break the limits unless the mechanism is the true one.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> trial = fastarch.mechanism(model, [(0, "extrados"), (20, "intrados"), (56, "extrados"), (80, "intrados")])
    >>> round(trial.lower, 2), round(trial.upper, 2)
    (6.38, 6.59)
    """
    (model, variants), chosen = _prepared(model, analysis), list(hinges)
    (name,), seeds = model.analysis.run, np.zeros((3, 4))
    best = analyses.named(name).result(variants)
    for k, hinge in enumerate(chosen[:4]):
        seeds[:, k] = _seed(model, hinge, best.x.size)
    if name == "shakedown" and len(chosen) == 2 and (seeds[:, 0] == seeds[:, 1]).all():
        result: Any = _alternating_bounds(best, round(seeds[0, 0] * (best.x.size - 1)), seeds[2, 0])
    else:
        result = (_cyclic_bounds if name == "shakedown" else _static_bounds)(
            variants.with_cells({"run.trial": 1.0}), seeds
        )
    if len(chosen) > 4 or result.status == "no_mechanism":
        raise InputError(
            "hinges: they make no mechanism that the section allows and the load moves; give four different ones, "
            "less one for each structural hinge and one for a roller or a straight beam"
        )
    announce([notices_of(variants, name)])
    return result
