"""The first rule that a model breaks, as an error."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from .. import analyses
from ..batch.bridge import needs_fitting
from ..batch.cases import case_of, check_not_set
from ..batch.cells import view_of
from ..batch.correlation import correlation_factor
from ..batch.flat import Case, Flat, flatten
from ..batch.links import formula_of
from ..batch.requirements import requirements_of
from ..batch.rules import Rule, rules_of
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.distributions import Distribution
from ..model.document import Document
from ..model.faults import Fault
from ..model.fields import Choices
from ..model.sweep import Range
from .refinement import check_refinable


def _check_spreads(model: Document, flat: Flat) -> None:
    seen = set()
    for name, spread in model.sweep.vary.items() if model.sweep else ():
        try:
            parameter = flat.find(name)
            if parameter.name in seen:
                raise InputError("it is given twice; remove one")
            seen.add(parameter.name)
            if isinstance(parameter.accepts, Choices):
                if isinstance(spread, Range | Distribution):
                    raise InputError(f"it takes a list of choices from: {', '.join(parameter.accepts.names)}")
                for value in spread:
                    parameter.accepts(value)
            elif isinstance(spread, tuple) and not all(isinstance(value, float) for value in spread):
                raise InputError("it takes numbers; write them without quotes")
        except ValueError as error:
            raise InputError(f"sweep.vary.{name}: {error}") from None


def _check_derivatives(model: Document, flat: Flat) -> None:
    with naming("sweep.derivatives"):
        for parameter in map(flat.find, model.sweep.derivatives if model.sweep else ()):
            if not parameter.continuous:
                raise InputError(f"{parameter.name!r} is a choice or a count, and has no derivative; remove it")


def all_rules(model: Document, flat: Flat) -> list[Rule]:
    """Those of the model, and of the analyses that it runs."""
    return [*rules_of(model, flat), *(partial(analyses.named(name).faults, model) for name in model.analysis.run)]


def _checked_case(model: Document, flat: Flat, given: dict[str, Any]) -> Case:
    with naming(f"load_cases: {given['name']!r}"):
        return case_of(model, flat, given, check_model)


def _raise_first(flat: Flat, faults: Iterable[Fault]) -> None:
    for where, name, mend in faults:
        if where:
            raise InputError(f"{flat.parameters[name].key if name in flat.parameters else name}: {mend}")


def check_model(model: Document) -> Flat:
    """Its numbers. Raises `InputError` if it, or an analysis that it asks for, breaks a rule."""
    for analysis in map(analyses.named, model.analysis.run):
        for table in analysis.needs(model):
            if getattr(model, table) is None:
                raise InputError(f"[{table}] is missing, and the {analysis.name} analysis needs it; add it")
    if model.actions and not (model.section and model.section.kind == "rc"):
        raise InputError('[actions] is for a section of kind = "rc"; remove it, or change the kind')
    for table in ("fill", "viaduct", "deck", "tie", "rating"):
        if getattr(model, table) and not (model.arch and model.section):
            raise InputError(f"[{table}] needs an [arch] and a [section]; add them, or remove it")
    flat = flatten(model)
    v = view_of(flat.cells)
    with np.errstate(all="ignore"):
        is_apart = any(case.keys() & {"run", "vehicle"} for case in model.load_cases)  # each is checked for its own
        for rule in (rules_of if is_apart else all_rules)(model, flat):
            _raise_first(flat, rule(v, flat.points))
    if needs_fitting(v):
        _raise_first(flat, Variants(model, flat).misfits(analyses.ONE))
    if model.shaped_for:
        with naming("shaped_for"):
            if not (model.arch and model.arch.shape == "funicular"):
                raise InputError('it is for shape = "funicular"; remove it')
            flat = flat._replace(shaping=case_of(model, flat, model.shaped_for | {"name": ""}, check_model))
    if model.load_cases:
        flat = flat._replace(cases=tuple(_checked_case(model, flat, given) for given in model.load_cases))
    requirements_of(model, flat)
    if model.sweep:
        _check_spreads(model, flat)
        with naming("sweep.correlation"):
            correlation_factor(model.sweep, flat)
        with naming("sweep.where"):
            formula_of(flat.find, model.sweep.where or "1")
        if model.sweep.tolerance:
            with naming("sweep.tolerance"):
                check_refinable(model, flat)
        _check_derivatives(model, flat)
        with naming("sweep"):
            check_not_set(flat, [*model.sweep.vary, *model.sweep.derivatives])
    return flat
