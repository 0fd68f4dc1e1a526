"""The least value of one parameter that reaches a multiplier."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..columns import STATUSES, Columns, Labels, row_at
from ..errors import InputError, naming
from ..model.fields import Limits
from ..model.model import Model
from ..parameters import Flat, Parameter, flatten
from ..solving import analyse
from ..variants import Variants
from . import studied

Floats = NDArray[np.float64]
Score = Callable[[Floats], Floats]
_BUDGET_MICROSECONDS = 2e6
_ZOOM = 9  # values tried at once inside a bracket
_PEAKS = 8


@dataclass(frozen=True)
class Sizing:
    """`status` is "ok", or "unreachable" with no `value`. `note` says what sets the value, or what comes nearest."""

    analysis: str
    parameter: str
    target: float
    status: str
    value: float | None
    multiplier: float | None
    note: str
    tried_values: Floats
    tried_multipliers: Floats


def _candidates(flat: Flat, parameter: Parameter, count: int) -> Floats:
    """Geometric steps over twelve decades around the model's value, of both signs if the parameter may have them."""
    assert isinstance(parameter.accepts, Limits)
    own = [flat.cells[cell] for cell in parameter.cells if math.isfinite(flat.cells[cell])]
    middle = max(map(abs, own), default=0.0)
    steps = middle * np.logspace(-6, 6, count) if middle else np.logspace(-9, 9, count)
    values = np.unique([*-steps, 0.0, *steps, *own])
    return values[(values >= parameter.accepts.low) & (values <= parameter.accepts.high)]


def _climb(score: Score, low: float, high: float) -> float:
    """The top of a peak that lies between two values."""
    for _ in range(20):
        values = np.linspace(low, high, _ZOOM)
        best = int(np.argmax(score(values)))
        low, high = values[max(best - 1, 0)], values[min(best + 1, _ZOOM - 1)]
    return float(values[best])


def _narrow(score: Score, target: float, short: float, enough: float) -> tuple[float, float]:
    for _ in range(30):
        if enough - short <= 1e-13 * abs(enough):
            break
        values = np.linspace(short, enough, _ZOOM)
        first = 1 + int(np.argmax([*(score(values[1:-1]) >= target), True]))
        short, enough = values[first - 1], values[first]
    return float(short), float(enough)


def _peaks(scores: Floats) -> list[int]:
    """The highest few; a peak between two steps may reach a target that neither does."""
    around = np.pad(scores, 1, constant_values=-1.0)
    tops = np.flatnonzero((scores >= 0.0) & (scores > around[:-2]) & (scores >= around[2:]))
    return list(tops[np.argsort(-scores[tops])][:_PEAKS])


def size(model: Model, vary: str, target: float, analysis: str | None = None) -> Sizing:
    """The least `vary` with λ ≥ `target`. A target of 0 asks that the arch just stand under its dead load."""
    with naming(model.source):
        model, chosen = studied(model, analysis)
        if not 0.0 <= target < math.inf:
            raise InputError(f"target: {target} is out of range; give a finite multiplier, zero or more")
        model = model.replace(scaling="live") if target == 0.0 else model
        flat = flatten(model)
        parameter = flat.find(vary)
        if not parameter.continuous:
            raise InputError(f"{vary}: it is a choice or a count; sweep it, and size a continuous parameter")

    def solved(values: Floats) -> Columns:
        return analyse(Variants(model, {parameter.name: values}, None, values.size, flat), chosen.name)

    def score(values: Floats) -> Floats:
        """The multiplier; infinite if any is carried, and −1 if the variant fails or is invalid."""
        columns = solved(values)
        status = columns["status"]
        assert isinstance(status, Labels)
        unlimited = np.isin(status.codes, [STATUSES.index("no_mechanism"), STATUSES.index("no_compression")])
        return np.where(unlimited, np.inf, np.nan_to_num(np.asarray(columns["multiplier"]), nan=-1.0))

    values = _candidates(flat, parameter, int(np.clip(_BUDGET_MICROSECONDS / chosen.cost(flat.cells), 121, 4801)))
    tops = [_climb(score, values[max(k - 1, 0)], values[min(k + 1, values.size - 1)]) for k in _peaks(score(values))]
    values = np.unique([*values, *tops])
    scores = score(values)
    tried = values, np.where(scores < 0.0, np.nan, scores)
    if not (scores >= target).any():
        best = int(np.argmax(scores))
        note = f"no value from {values[0]:.3g} to {values[-1]:.3g} will do"
        note += (
            f"; the best, {values[best]:.7g}, gives {scores[best]:.7g}" if scores[best] >= 0.0 else ", as none stands"
        )
        return Sizing(chosen.name, parameter.name, target, "unreachable", None, None, note, *tried)
    first = int(np.argmax(scores >= target))
    short, value = _narrow(score, target, values[first - 1], values[first]) if first else (values[0], float(values[0]))
    below, found = (row_at(solved(np.array([short, value])), k) for k in (0, 1))
    note = {
        "invalid": f"a lower value is invalid ({below['message']})",
        "fails_under_dead_load": "a lower value fails under the dead load",
    }.get(below["status"], "a lower value misses the target")
    note = note if first else "even the least value tried will do"
    if (scores[first:] < target).any():
        note += f"; the target is missed again near {values[first + int(np.argmax(scores[first:] < target))]:.3g}"
    multiplier = found["multiplier"] if found["status"] == "ok" else None
    return Sizing(chosen.name, parameter.name, target, "ok", value, multiplier, note, *tried)
