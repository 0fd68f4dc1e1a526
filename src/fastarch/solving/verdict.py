"""One line that says what governs."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .. import analyses
from ..batch.columns import known_values
from ..showing.dimensions import unit_of
from ..showing.grids import shown
from .model import Model, flat_of, variants_of
from .running import analyse

_UNLIMITED = ("no_mechanism", "no_compression")


class Limit(NamedTuple):
    """The multiplier is −1 where the dead load is too much."""

    multiplier: float
    analysis: str
    load_case: str | None


def _buckling_beside_collapse(model: Model, result: Any) -> Iterator[Limit]:
    """On the scaling of collapse, in the load case that is worst on that scaling."""
    if result.governs in ("buckling", "snap_through"):
        cases = zip(flat_of(model).cases, variants_of(model).cases, strict=True)
        lowest = {case.name: known_values(analyse(own, "buckling"))["lowest"] or 0.0 for case, own in cases}
        multiplier = -1.0 if result.governing_multiplier is None else result.governing_multiplier
        yield Limit(multiplier, result.governs.replace("_", "-"), min(lowest, key=lowest.__getitem__, default=None))


def _stands_apart(model: Model, results: Mapping[str, Any]) -> bool:
    """Whether buckling is known only for all the loads, while the other multipliers are on the live ones."""
    others = [name for name in results if name != "buckling" and analyses.named(name).has_multiplier]
    return "buckling" in results and model.analysis.scaling == "live" and "collapse" not in results and bool(others)


def limits_of(model: Model, results: Mapping[str, Any]) -> Iterator[Limit]:
    for name, result in results.items():
        if name == "buckling" and "collapse" in results:
            yield from _buckling_beside_collapse(model, result)
        elif result.status == "fails_under_dead_load":
            yield Limit(-1.0, name, result.load_case)
        elif name == "buckling" and _stands_apart(model, results):
            continue
        elif analyses.named(name).has_multiplier and result.status in ("ok", *_UNLIMITED):
            yield Limit(result.multiplier if result.status == "ok" else math.inf, name, result.load_case)


def _in_case(name: str | None) -> str:
    return f", in the load case {shown(name)!r}" if name else ""


def _governing(model: Model, least: Limit) -> str:
    if least.multiplier < 0.0:
        return f"the dead load alone is too much, by {least.analysis}{_in_case(least.load_case)}"
    if least.multiplier == math.inf:
        return "no multiple of the loads reaches a limit"
    on_all = model.analysis.scaling == "all" or (least.analysis == "buckling" and "collapse" not in model.analysis.run)
    loads, short = "all the loads" if on_all else "the live loads", ", which is below 1" * (least.multiplier < 1.0)
    return f"{least.analysis} governs, at {shown(least.multiplier)} times {loads}{short}{_in_case(least.load_case)}"


def _findings(model: Model, results: Mapping[str, Any], alone: bool) -> Iterator[str]:
    """Of the checks that have no multiplier to compare; and, if there is nothing else, each main result."""
    for name, result in results.items():
        headline = analyses.named(name).headline
        if name == "buckling" and _stands_apart(model, results) and result.status == "ok":
            yield f"buckling is at {shown(result.multiplier)} times all the loads{_in_case(result.load_case)}"
        elif result.status == "outside_domain":
            yield f"{name} fails, as its axial force is too much{_in_case(result.load_case)}"
        elif getattr(result, "utilisation", None) is not None:
            fails = ", which is above 1" * (result.utilisation > 1.0)
            yield f"{name} has the utilisation {shown(result.utilisation)}{fails}{_in_case(result.load_case)}"
        elif alone and result.status == "ok":
            value = f"{shown(getattr(result, headline))} {unit_of(headline, model.units)}".strip()
            yield f"{name} gives {headline.replace('_', ' ')} {value}{_in_case(result.load_case)}"
        elif alone and result.status != "not_converged":
            yield f"{name} has the status {result.status}"
        if (getattr(result, "shear_utilisation", None) or 0.0) > 1.0:
            yield f"shear fails first in {name}, with the utilisation {shown(result.shear_utilisation)}"


def verdict_of(model: Model, results: Mapping[str, Any], notices: int) -> str:
    least = min(limits_of(model, results), key=lambda limit: limit.multiplier, default=None)
    lost = [
        f"{name} did not converge, and may govern"
        for name, result in results.items()
        if result.status == "not_converged"
    ]
    text = "; ".join([*lost, *([_governing(model, least)] if least else []), *_findings(model, results, not least)])
    return f"{text[:1].upper()}{text[1:]}." + (
        f" Mind the {notices} notices." if notices > 1 else " Mind the notice." * notices
    )
