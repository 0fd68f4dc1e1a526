"""Gather what must be said of an analysis: of its input, and of what it found."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fastarch_kernels.core.variant import Variant

from .. import analyses
from ..batch.directions import one_way_notices
from ..batch.flat import Flat
from ..batch.frame import frame_notices
from ..batch.notices import (
    Notice,
    counted,
    funicular_notices,
    idle_variables,
    law_notices,
    loads_left_behind,
    resistance_left_out,
    survey_notices,
    warned,
    warning,
)
from ..batch.slips import slips_of_units
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import anywhere, no, present
from ..model.units import LENGTH
from .columns import analyse

_UNLIKE_SCALINGS = warning(
    "load cases of unlike scaling are not ranked together",
    "The load cases differ in their scaling, so their multipliers cannot be ranked together. The worst is of those "
    "with the model's scaling, unless only another is below 1. Read the others beside it.",
)


def notices_for(model: Document, flat: Flat, name: str, v: Variant, cases: Sequence[Variant] = ()) -> Iterator[Notice]:
    """Those about the input of one analysis, under one of these load cases."""
    analysis = analyses.named(name)
    yield from analysis.notices(model, v)
    yield from slips_of_units(model, v)
    if analysis.takes_traffic:
        yield from one_way_notices(v, cases, analysis.repeats_loads)
    if "arch" in analysis.needs(model):
        yield from loads_left_behind(flat, v)
        yield from frame_notices(v) if analysis.is_structural else ()
    if analysis.follows_scaling and cases and not any(anywhere(present(each.analysis.target)) for each in cases):
        yield Notice(v.analysis.scaling != cases[0].analysis.scaling, _UNLIKE_SCALINGS)
    if model.fill and analysis.is_structural and not analysis.uses_resistance:
        yield resistance_left_out(v, name)
    if analysis.is_structural and not analysis.takes_target:
        yield Notice(present(v.analysis.target), f"The {name} analysis has no multiplier, so the target is not for it.")
    if model.rating and "rating" not in model.analysis.run and not cases:
        yield Notice(True, '[rating] is given, but does not run; add "rating" to run.')
    yield from law_notices(flat)
    yield from idle_variables(model)
    yield from funicular_notices(v)
    if "arch" in analysis.needs(model):
        yield from survey_notices(flat, v, LENGTH.label(model.units))
    if model.actions and not any(analyses.named(each).reads_actions for each in model.analysis.run):
        acts = (v.actions.axial != 0.0) | (v.actions.moment != 0.0) | (v.actions.shear != 0.0)
        text = f'The {name} analysis leaves out [actions]; add "section" to run, which checks them.'
        yield Notice(acts, warning("[actions] is not checked", text))


def _in_case(case: Variants, whole: Variants, name: str, found: Mapping[str, Any]) -> Iterator[Notice]:
    """`found` has the fields of its result, or its columns."""
    cases = [each.v for each in whole.cases_for(name).values()]
    for notice in notices_for(case.model, case.flat, name, case.v, cases):
        lifted = found.get(notice.unless)
        yield notice if lifted is None else Notice(notice.where & no(lifted), notice.text)
    yield from warned(name, found.get("warning"))


def notices_of(variants: Variants, name: str, own: Mapping[str, Any] | None = None) -> dict[str, int]:
    """What must be said of one analysis of one model, without solving it. `own` has the fields of its result."""
    found = (notice for case in variants.loadings_for(name) for notice in _in_case(case, variants, name, own or {}))
    return counted(found, variants.faults.codes < 0)


def notices_at(variants: Variants, name: str) -> dict[str, int]:
    """Those of an analysis on a batch, with the count of variants for each. It is solved if it has not been."""
    columns: Any = analyse(variants, name)
    found = [
        notice for case in variants.loadings_for(name) for notice in _in_case(case, variants, name, analyse(case, name))
    ]
    if "passes" in columns and variants.given:  # one model has its verdict for this
        found.append(Notice(~columns["passes"], f"The {name} analysis does not reach its target."))
    return counted(found, columns["message"].codes < 0)


def notices_in(variants: Variants) -> dict[str, dict[str, int]]:
    return {name: notices_at(variants, name) for name in variants.model.analysis.run}
