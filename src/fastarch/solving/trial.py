"""The bounds of a mechanism that the user picks."""

from collections.abc import Iterable
from typing import Any

from ..analyses import trial
from ..batch.notices import announce
from ..errors import InputError, naming
from .model import Model, variants_of
from .notices import notices_of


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
    with naming("analysis"):
        name = trial.analysis_for(model, analysis)
    if model.viaduct:
        raise InputError("viaduct: a trial mechanism is of one span; remove it")
    for table in ("deck", "tie"):
        if getattr(model, table):
            raise InputError(f"{table}: a trial mechanism is of an arch alone; remove it")
    if model.load_cases:
        raise InputError("load_cases: a trial mechanism is of one; pass model.in_load_case(NAME)")
    variants = trial.held_still(variants_of(model.replace(run=[name])), name)
    result = trial.bounds_of(variants, name, list(hinges))
    announce([notices_of(variants, name)])
    return result
