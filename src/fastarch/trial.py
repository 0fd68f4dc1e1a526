"""The bounds of a mechanism that the user picks."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from fastarch_kernels.limit import output

from .analyses import ONE, collapse
from .analyses.seeds import NO_SEED, seeded_with
from .errors import InputError
from .model.fields import Choices
from .model.model import Model
from .notices import announce
from .solving import checked, notices_of
from .variants import Variants

_SIDES = Choices(("extrados", "intrados", "axis"))


def _seed(model: Model, hinge: Any, sections: int) -> tuple[float, float, float]:
    """Its place, a sense of turning that the kernel corrects, and its side."""
    section, face = hinge if isinstance(hinge, tuple | list) and len(hinge) == 2 else (hinge, "axis")
    if not isinstance(section, numbers.Integral) or not 0 <= int(section) < sections:
        raise InputError(f"hinges: {section!r} is no section; give a whole number from 0 to {sections - 1}")
    bends_only = model.section is not None and model.section.kind == "plastic" and model.section.squash_load is None
    side = _SIDES.find(face)
    if side < 0 or (_SIDES.names[side] == "axis" and not bends_only):
        raise InputError(f"hinges: {face!r} is no face of this section; use 'extrados' or 'intrados'")
    return int(section) / (sections - 1), 1.0, -1.0 if _SIDES.names[side] == "intrados" else 1.0


def mechanism(model: Model, hinges: Iterable[Any]) -> collapse.Collapse:
    """The `upper` bound of these hinges, each (section, face), and the `lower` bound that their forces give.

    Give four, less one for each structural hinge, and less one for a roller or a straight beam. The result has no
    `multiplier`, and its forces are the mechanism's own, which break the limits unless it is the true one.
    """
    model = checked(model).replace(run=["collapse"])
    if model.loads.vehicle and model.loads.vehicle.at is None:
        raise InputError("loads.vehicle: a trial mechanism needs the vehicle in one place; give at")
    variants, chosen = Variants(model).with_cells(trial=1.0), list(hinges)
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
    announce([notices_of(variants, "collapse")])
    return result
