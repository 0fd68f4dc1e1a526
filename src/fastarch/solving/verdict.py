"""One line that says what governs, and names the warnings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from .. import analyses
from ..analyses import Analysis, CaseResult
from ..batch.cells import view_of
from ..batch.columns import known_values
from ..batch.notices import fill_pushes, name_warnings, warnings_in
from ..model.document import Document
from ..showing.dimensions import unit_of
from ..showing.grids import shown
from .columns import analyse
from .model import Model, flat_of, variants_of
from .requirements import Condition

_MULTIPLIERS = {"no_mechanism": math.inf, "no_compression": math.inf, "fails_under_dead_load": -1.0}


class Limit(NamedTuple):
    """The multiplier is −1 where the dead load is too much."""

    multiplier: float
    analysis: str
    load_case: str | None
    on_all: bool  # the multiplier is on all the loads, and not on the live ones
    without_fill: bool  # the fill resists, but not in this analysis
    is_ranked: bool = True
    target: float | None = None

    @property
    def share(self) -> float:
        """Of its target, or else of 1."""
        return self.multiplier / (self.target or 1.0)


class _Loading(NamedTuple):
    on_all: bool
    fill_resists: bool


def _loadings(model: Model) -> dict[str | None, _Loading]:
    flat = flat_of(model)
    own: list[Any] = [(case.name, case.model, case.flat) for case in flat.cases] or [(None, model, flat)]
    return {
        name: _Loading(each.analysis.scaling == "all", fill_pushes(view_of(numbers.cells)))
        for name, each, numbers in own
    }


def _own_limits(model: Model, analysis: Analysis, result: Any) -> Iterator[Limit]:
    assert analysis.limits
    rows: list[tuple[str | None, Document, dict[str, Any]]] = [(None, model, vars(result))]
    if result.load_case:
        cases = variants_of(model).cases_for(analysis.name)
        rows = [(case, own.model, known_values(analyse(own, analysis.name))) for case, own in cases.items()]
    loadings, targets = _loadings(model), {case.name: case.target for case in result.load_cases}
    for case, own, row in rows:
        for multiplier, name, on_all in analysis.limits(own, row):
            loading, target = loadings[case], targets.get(case, result.target)
            yield Limit(multiplier, name, case, on_all or loading.on_all, loading.fill_resists, True, target)


def limits_of(model: Model, results: Mapping[str, Any]) -> Iterator[Limit]:
    loadings = _loadings(model)
    for name, result in results.items():
        analysis = analyses.named(name)
        if analysis.limits:
            yield from _own_limits(model, analysis, result)
            continue
        alone = CaseResult("", result.status, getattr(result, "multiplier", None), None, result.target)
        for case in result.load_cases or [alone]:
            multiplier, loading = _MULTIPLIERS.get(case.status, case.multiplier), loadings[case.name or None]
            if multiplier is not None and ((analysis.has_multiplier and analysis.is_ranked) or multiplier < 0.0):
                without_fill = loading.fill_resists and not analysis.uses_resistance
                is_ranked = not without_fill or analysis.is_ranked_without_fill(model)
                yield Limit(multiplier, name, case.name or None, loading.on_all, without_fill, is_ranked, case.target)


def _in_case(name: str | None) -> str:
    return f", in the load case {shown(name)!r}" if name else ""


def _case_of(result: Any, field: str) -> str:
    return _in_case(result.other_cases.get(field, result.load_case))


def _stated(limit: Limit, governs: bool) -> str:
    where = ", without the fill's resistance" * limit.without_fill + _in_case(limit.load_case)
    if limit.multiplier < 0.0:
        return f"the dead load alone is too much, by {limit.analysis}{where}"
    if limit.multiplier == math.inf:
        return "no multiple of the loads reaches a limit"
    loads, short = "all the loads" if limit.on_all else "the live loads", ", which is below 1" * (limit.share < 1.0)
    if limit.target:
        short = f", which {'misses' if limit.share < 1.0 else 'reaches'} its target of {shown(limit.target)}"
    return (
        f"{limit.analysis} {'governs,' if governs else 'is'} at {shown(limit.multiplier)} times {loads}{short}{where}"
    )


def _governing(model: Model, limits: Sequence[Limit]) -> Iterator[tuple[str, str]]:
    """The least on each scaling, one that falls short first, each with its analysis.

    A ring that deflects without its fill is not ranked.
    """
    apart = [each for each in limits if not each.is_ranked]
    ranked = sorted((each for each in limits if each not in apart), key=lambda each: each.share)
    leasts = [next(each for each in ranked if each.on_all == on_all) for on_all in {each.on_all for each in ranked}]
    leasts.sort(
        key=lambda each: (
            each.multiplier >= 0.0,
            each.share >= 1.0,
            each.on_all != (model.analysis.scaling == "all"),
        )
    )
    leasts = ranked[:1] if any(each.target for each in ranked) else leasts  # targets compare across scalings
    leasts = [each for each in leasts if each.multiplier < math.inf] or leasts[:1]
    yield from ((_stated(each, not k), each.analysis) for k, each in enumerate(leasts))
    if apart and (least := min(apart, key=lambda each: each.multiplier)).multiplier < math.inf:
        found = "does not stand" if least.multiplier < 0.0 else f"carries {shown(least.multiplier)}"
        text = f"{least.analysis} is not compared, as it is of the ring without the fill's resistance, which {found}"
        yield text, ""


def _findings(model: Model, results: Mapping[str, Any], stated: Sequence[str]) -> Iterator[str]:
    """Of the checks that have no multiplier to compare; and, if there is nothing else, each main result."""
    alone = not stated
    for name, result in results.items():
        analysis = analyses.named(name)
        if result.status == "outside_domain":
            yield f"{name} fails, as its axial force is too much{_in_case(result.load_case)}"
        elif getattr(result, "utilisation", None) is not None:
            fails = ", which is above 1" * (result.utilisation > 1.0)
            yield f"{name} has the utilisation {shown(result.utilisation)}{fails}{_in_case(result.load_case)}"
        elif analysis.finding and result.status == "ok":
            if found := analysis.finding(result, alone):
                yield found[0] + _case_of(result, found[1])
        elif alone and result.status == "ok":
            field = min(analysis.stated or [analysis.headline], key=lambda field: getattr(result, field) or 0.0)
            value = f"{shown(getattr(result, field))} {unit_of(field, model.units)}".strip()
            yield f"{name} gives {field.replace('_', ' ')} {value}{_case_of(result, field)}"
        elif alone and result.status != "not_converged":
            yield f"{name} has the status {result.status}"
        if result.passes is False and analysis.is_ranked and name not in stated:
            yield f"{name} misses its target of {shown(result.target)}{_in_case(result.load_case)}"
        if (getattr(result, "shear_utilisation", None) or 0.0) > 1.0:
            used = f"{shown(result.shear_utilisation)}{_case_of(result, 'shear_utilisation')}"
            yield f"shear fails first in {name}, with the utilisation {used}"


def _unmet(required: Sequence[Condition]) -> list[str]:
    unmet = [f"the requirement {shown(each.text)} is not met" for each in required if not each.met]
    return unmet or ["the requirements are met"] * bool(required)


def verdict_of(model: Model, results: Mapping[str, Any], notices: Sequence[str], required: Sequence[Condition]) -> str:
    governing = dict(_governing(model, list(limits_of(model, results))))
    statuses = {name: {result.status, *(case.status for case in result.load_cases)} for name, result in results.items()}
    lost = [f"{name} did not converge, and may govern" for name in results if "not_converged" in statuses[name]]
    text = "; ".join([*lost, *governing, *_findings(model, results, list(governing.values())), *_unmet(required)])
    remarks = len(notices) - len(warnings_in(notices))
    minded = f"Mind the {remarks} remarks." if remarks > 1 else "Mind the remark." * remarks
    return " ".join(filter(None, [f"{text[:1].upper()}{text[1:]}.", name_warnings(notices), minded]))
