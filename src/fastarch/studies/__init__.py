"""Questions that take many solves. Each works on any analysis that has a multiplier."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import analyses
from ..analyses import Analysis
from ..batch.columns import on_one_scale
from ..batch.notices import announce, warnings_in
from ..batch.variants import Variants
from ..errors import InputError
from ..model.faults import anywhere, present
from ..solving.columns import analyse
from ..solving.function import with_multiplier
from ..solving.model import Model, variants_of
from ..solving.notices import notices_in
from ..solving.requirements import Judgement

Step = TypeVar("Step")
Progress = Callable[[int, int], None] | None  # called with how many steps are done, and how many there are


def counting(steps: Sequence[Step], progress: Progress) -> Iterator[Step]:
    for done, step in enumerate(steps):
        if progress:
            progress(done, len(steps))
        yield step
    if progress:
        progress(len(steps), len(steps))


def candidates(model: Model, name: str | None) -> list[tuple[Model, Analysis]]:
    """The analysis that is named, or else each of the model's with a multiplier; and the model that runs it alone."""
    return [(alone, analyses.named(alone.analysis.run[0])) for alone in with_multiplier(model, name)]


def studied(model: Model, name: str | None) -> tuple[Model, Analysis, dict[str, Any]]:
    """The first of the candidates, with what is to be said of it."""
    alone, analysis = candidates(model, name)[0]
    return alone, analysis, passed_on(variants_of(alone))


def passed_on(design: Variants) -> dict[str, Any]:
    """The `notices` and the `warnings` of a study's design, which are announced too."""
    said = list(notices_in(design).values())
    announce(said)
    notices = tuple(dict.fromkeys(text for counts in said for text in counts))
    return {"notices": notices, "warnings": tuple(warnings_in(notices))}


def check_target(target: float) -> None:
    if not 0.0 <= target < math.inf:
        raise InputError(f"target: {target} is out of range; give a finite multiplier, zero or more")


def with_target(model: Model, target: float | None, analysis: str | None = None) -> tuple[Model, float]:
    """The model in which a study's target has the place of its own, though not of a load case's; and that target.

    With none, each load case must have one, and the first is returned.
    """
    if target is None:
        cases = [(each, *case) for alone, each in candidates(model, analysis) for case in _cases_of(alone, each)]
        for each, name, own in cases:
            if math.isnan(each.target(own.v)):
                where = f"the load case {name!r} has none" if name else "there is none"
                raise InputError(f"target: {where}; give one, or set it in [analysis]")
        return model, float(cases[0][0].target(cases[0][2].v))
    check_target(target)
    has_targets = model.analysis.target or any("target" in case for case in model.load_cases)
    given = ["target"] * bool(has_targets) + ["required"] * bool(model.rating)
    return model.replace(**dict.fromkeys(given, target)) if given and target else model, target


def _cases_of(model: Model, analysis: Analysis) -> list[tuple[str, Variants]]:
    variants = variants_of(model)
    return list(variants.cases_for(analysis.name).items()) or [("", variants)]


def own_target(variants: Variants, analysis: Analysis, target: float) -> Any:
    """Of one load case in a study. Its target of 0 holds for all."""
    own = analysis.target(variants.v)
    return np.where(present(own) & bool(target), own, target)[()]


def scores_of(variants: Variants, analysis: Analysis, target: float = 0.0) -> NDArray[np.float64]:
    """The multiplier in the worst load case: infinite if any is carried, and −1 if the variant fails or is invalid.

    That of a case with a target of its own is scaled, so that it reaches `target` where it passes.
    """
    if variants.cases:
        each = [scores_of(case, analysis, target) for case in variants.loadings_for(analysis.name)]
        return np.asarray(np.min(each, axis=0))
    columns: Any = analyse(variants, analysis.name)
    scores = analysis.carried(variants.v, columns) if "passes" in columns else on_one_scale(columns)
    if analysis.live_multiplier and variants.model.analysis.scaling == "live":
        scores = np.minimum(scores, analysis.live_multiplier(variants, columns["message"].codes < 0))
    if anywhere((own := own_target(variants, analysis, target)) != target):
        scores = scores / own * target
    return np.where(scores >= 0.0, scores, -1.0)


def requirement_scores(judgement: Judgement, target: float) -> NDArray[np.float64]:
    """They reach the target just where the requirement is met, and fall with its room."""
    scores = target + (target or 1.0) * judgement.room
    return np.where(judgement.is_met, np.maximum(scores, target), np.minimum(scores, np.nextafter(target, -1.0)))


def checks_shear(model: Model, analysis: Analysis, target: float) -> bool:
    """The utilisation is that at collapse, which says nothing of an arch that need only stand."""
    return bool(target) and analysis.reports_shear(model)


def shear_scores(variants: Variants, target: float) -> NDArray[np.float64]:
    """They reach the target where shear does not fail before the mechanism forms."""
    with np.errstate(all="ignore"):
        used = np.asarray(analyse(variants, analyses.LIMIT_LOAD)["shear_utilisation"])
        return np.nan_to_num(target / used, nan=np.inf, posinf=np.inf)


def shear_scores_at_target(model: Model, values: dict[str, NDArray[np.float64]], target: float) -> NDArray[np.float64]:
    """The same for shear under the target's own loads: those are raised together to collapse, and scaled back."""
    on_all = model.analysis.scaling == "all"
    raised = model if on_all else model.replace(scaling="all", live_factor=model.loads.live_factor * target)
    found: Any = analyse(variants_of(raised, values, len(next(iter(values.values())))), analyses.LIMIT_LOAD)
    with np.errstate(all="ignore"):
        used = found["shear_utilisation"] / found["multiplier"] * (target if on_all else 1.0)
        return np.nan_to_num(target / used, nan=np.inf, posinf=np.inf)
