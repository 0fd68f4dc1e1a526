"""Run the analyses of one model."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from .. import analyses
from ..analyses import CaseResult
from ..batch.columns import known_values
from ..batch.interrupts import interruptible
from ..batch.notices import announce, warnings_in
from ..batch.requirements import MEETS
from ..batch.survey.axis import Survey
from ..batch.variants import Variants
from ..errors import naming
from ..showing.grids import Brief, Grid
from .columns import analyse, as_solved, cost_of, worst_loading
from .model import Model, variants_of
from .notices import notices_in, notices_of
from .requirements import Condition, conditions_of
from .strict_json import plain
from .targets import has_target, reaches_target, target_of
from .verdict import verdict_of


class Result(Brief, dict[str, Any]):
    """The result of each analysis that ran, as an attribute or by its name.

    `notices` holds what the run had to say of each analysis, and `warnings` those of them which say that its result may
    be too high. `survey` says how a surveyed axis fits its points. `verdict` is one line that says what governs.
    `requirements` has each of `[analysis] require`, and `meets_requirements` says whether all hold.
    """

    notices: dict[str, list[str]]
    survey: Survey | None = None
    model: Model
    requirements: tuple[Condition, ...] = ()

    @property
    def meets_requirements(self) -> bool:
        return all(each.met for each in self.requirements)

    @property
    def passes(self) -> bool | None:
        """Whether every analysis that has a target reaches it; None if none has."""
        judged = [each.passes for each in self.values() if each.passes is not None]
        return all(judged) if judged else None

    @property
    def distinct_notices(self) -> list[str]:
        return list(dict.fromkeys(text for texts in self.notices.values() for text in texts))

    @property
    def warnings(self) -> dict[str, list[str]]:
        return {name: warnings_in(texts) for name, texts in self.notices.items()}

    @property
    def distinct_warnings(self) -> list[str]:
        return warnings_in(self.distinct_notices)

    @property
    def distinct_remarks(self) -> list[str]:
        return [text for text in self.distinct_notices if text not in self.distinct_warnings]

    @property
    def verdict(self) -> str:
        return verdict_of(self.model, self, self.distinct_notices, self.requirements)

    def _brief(self) -> Iterator[tuple[str, Sequence[Grid]]]:
        yield self.verdict, []
        yield from ((name, grids) for name, result in self.items() for _, grids in result._brief())
        yield from ((f"Warning: {text}", []) for text in self.distinct_warnings)
        yield from ((f"Remark: {text}", []) for text in self.distinct_remarks)

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"{name!r} did not run; this result has: {', '.join(self)}")
        return self[name]

    def to_dict(self) -> dict[str, Any]:
        """Plain values that `json.dumps` takes, with None for what is not finite."""
        survey = {"survey": plain(self.survey)} if self.survey else {}
        said = vars(self).get("notices", {})
        texts = {name: {"notices": said.get(name, []), "warnings": warnings_in(said.get(name, []))} for name in self}
        found = {name: plain(result) | plain(texts[name]) | survey for name, result in self.items()}
        required = {MEETS: self.meets_requirements, "requirements": plain(self.requirements)}
        return found | required if self.requirements else found


def _with_extremes(result: Any, variants: Variants, name: str) -> tuple[Any, dict[str, int]]:
    """The result of the worst loading, with each greatest or least value of them all; and which others those are of."""
    columns, worst, apart = worst_loading(variants, name)
    row, others = known_values(columns), {field: own.item() for field, own in apart.items() if own != worst}
    analysis = analyses.named(name)
    listed = {field: number for field, number in others.items() if field not in analysis.unlisted}
    return analysis.amended(result, {field: row[field] for field in others}), listed


def _full_result(variants: Variants, name: str) -> Any:
    analysis, own = analyses.named(name), as_solved(variants, name)
    result = interruptible(partial(analysis.result, own), analysis.cost(own))
    return result if own is variants else _with_extremes(result, variants, name)[0]


def _against_target(own: Variants, whole: Variants, name: str) -> dict[str, Any]:
    """Of one of its loadings. The worst passes only if all do."""
    analysis = analyses.named(name)
    if not has_target(whole.loadings_for(name), analysis):
        return {}
    return {
        "target": float(target_of(own, analysis)),
        "passes": reaches_target(own, analysis, analyse(own, name)).item(),
    }


def _worst_result(variants: Variants, name: str) -> Any:
    analysis, worst, listed = analyses.named(name), known_values(analyse(variants, name)), []
    cases = variants.cases_for(name)
    for case, own in cases.items():
        row = known_values(analyse(own, name))
        value = None if analysis.has_multiplier else row[analysis.headline]
        listed.append(
            CaseResult(case, row["status"], row.get("multiplier"), value, **_against_target(own, variants, name))
        )
    result, others = _with_extremes(_full_result(cases[worst["load_case"]], name), variants, name)
    other_cases = {field: listed[number].name for field, number in others.items()}
    return dataclasses.replace(result, load_case=worst["load_case"], load_cases=tuple(listed), other_cases=other_cases)


def _judged_result(variants: Variants, name: str) -> Any:
    result = _worst_result(variants, name) if variants.cases else _full_result(variants, name)
    judged = _against_target(variants.cases_for(name).get(result.load_case, variants), variants, name)
    return dataclasses.replace(result, **judged) if judged else result


def _wanting_proofs(variants: Variants) -> Variants:
    """Unless it is in such a hurry that it leaves its curves out."""
    for own in (variants, *variants.cases):
        own.wants_proof = own.wants_curves
    return variants


def cost_of_solve(model: Model) -> float:
    """Rough microseconds, compiled."""
    variants = _wanting_proofs(variants_of(model))
    return sum(cost_of(variants, name) for name in model.analysis.run)


def solve_quietly(model: Model, variants: Variants | None = None) -> Result:
    """The notices are kept in the result, and not logged. The model's `variants`, if given, keep what is solved."""
    variants = _wanting_proofs(variants or variants_of(model))
    result = Result({name: _judged_result(variants, name) for name in model.analysis.run})
    if variants.cases:
        said = notices_in(variants)
    else:
        said = {name: notices_of(variants, name, vars(each)) for name, each in result.items()}
    result.model, result.survey = model, variants.flat.survey
    with naming(model.source):
        result.requirements = conditions_of(variants)
    result.notices = {name: list(texts) for name, texts in said.items()}
    for name, each in result.items():
        vars(each).update(units=model.units, notices=result.notices[name], warnings=warnings_in(result.notices[name]))
    return result


def solve(model: Model) -> Result:
    """Run the analyses that `model.analysis.run` names.

    Args:
        model: From `load`, or built in Python.

    Returns:
        The result of each analysis, as an attribute or by its name, in the model's units. `to_dict()` gives the JSON,
        and `notices` what the run had to say.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> collapse = fastarch.solve(model).collapse
    >>> collapse.status, round(collapse.lower, 4), round(collapse.upper, 4)
    ('ok', 6.4659, 6.4659)
    """
    result = solve_quietly(model)
    announce(dict.fromkeys(texts, 1) for texts in result.notices.values())
    return result
