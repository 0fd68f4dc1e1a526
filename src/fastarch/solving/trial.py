"""The bounds of a mechanism that the user picks."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from fastarch_kernels.limit import output

from ..analyses import ONE, collapse
from ..analyses.seeds import NO_SEED, seeded_with
from ..batch.notices import announce, counted, left_out
from ..errors import InputError
from ..model.fields import Choices
from .model import Model, variants_of
from .running import notices_of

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


def mechanism(model: Model, hinges: Iterable[Any]) -> collapse.Collapse:
    """The bounds on the collapse multiplier that hinges of your choice give.

    Args:
        model: Its vehicle, if it has one, must be parked.
        hinges: Each is (section, face), with sections counted from 0 and the face "intrados" or "extrados". Give four,
            less one for each structural hinge, and less one for a roller or a straight beam.

    Returns:
        A collapse result with `upper`, from the work equation, and `lower`, from the mechanism's forces. It has no
        `multiplier`, and its forces break the limits unless the mechanism is the true one.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> trial = fastarch.mechanism(model, [(0, "extrados"), (20, "intrados"), (56, "extrados"), (80, "intrados")])
    >>> round(trial.lower, 2), round(trial.upper, 2)
    (6.38, 6.59)
    """
    model = model.replace(run=["collapse"])
    if model.load_cases:
        raise InputError("load_cases: a trial mechanism is of one; pass model.in_load_case(NAME)")
    if model.loads.vehicle and model.loads.vehicle.at is None:
        raise InputError("loads.vehicle: a trial mechanism needs the vehicle in one place; give at")
    whole, chosen = variants_of(model), list(hinges)
    variants = whole.with_cells({"run.trial": 1.0, "loads.lane": 0.0, "vehicle.lane": 0.0})
    sections = collapse.run_collapse(variants, ONE, NO_SEED).out.counts[output.SECTIONS, 0]
    seeds = np.zeros((3, 4))
    for k, hinge in enumerate(chosen[:4]):
        seeds[:, k] = _seed(model, hinge, int(sections))
    run = collapse.run_collapse(variants, ONE, seeded_with(seeds.reshape(1, -1)))
    result = collapse.read_run(variants, run, run.out.numbers[output.UPPER, 0])
    if len(chosen) > 4 or result.status == "no_mechanism":
        raise InputError(
            "hinges: they make no mechanism that the section allows and the load moves; give four different ones, "
            "less one for each structural hinge and one for a roller or a straight beam"
        )
    unplaced = counted(left_out(whole.v, "trial", ["lane"], "give it that load as a patch"), ONE)
    announce([notices_of(variants, "collapse"), unplaced])
    return result
