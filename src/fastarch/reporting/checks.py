"""The table of every check, with which a sheet opens. Its numbers are rounded toward failing."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from .. import analyses
from ..analyses import Analysis, Check
from ..batch.columns import row_at
from ..batch.variants import Variants
from ..solving.columns import analyse
from ..solving.targets import target_of

_DECIMALS = 3


class Line(NamedTuple):
    check: str
    case: str
    multiplier: str
    target: str
    utilisation: str
    passes: bool


def _checks_of(own: Variants, analysis: Analysis) -> Iterator[Check]:
    columns: Any = analyse(own, analysis.name)
    row = row_at(columns)
    if analysis.checks:
        yield from analysis.checks(own.model, own.v, row)
    elif analysis.takes_target:
        name = analysis.name if analysis.has_multiplier else f"{analysis.name}: first yield"
        yield Check(name, analysis.carried(own.v, columns).item(), float(target_of(own, analysis)))
    elif "utilisation" in row:
        yield Check(analysis.name, utilisation=math.inf if row["status"] == "outside_domain" else row["utilisation"])
    if not math.isnan(row.get("shear_utilisation", math.nan)):
        when = " up to the mechanism" * analysis.has_multiplier
        yield Check(f"{analysis.name}: shear{when}", utilisation=row["shear_utilisation"])


def _rounded(value: float | None, toward: Any) -> str:
    if value is None or math.isnan(value):
        return "-"
    if math.isinf(value):
        return "no limit"
    return f"{toward(round(value * 10**_DECIMALS, 6)) / 10**_DECIMALS:,.{_DECIMALS}f}"


def _line(check: Check, case: str) -> Line:
    name, multiplier, target, used = check
    if multiplier is None or target is None:
        return Line(name, case, "-", "-", _rounded(used, math.ceil), used is not None and used <= 1.0)
    if multiplier < 0.0 or math.isnan(multiplier):
        return Line(name, case, "dead load fails" if multiplier < 0.0 else "no result", f"{target:g}", "-", False)
    used = target / multiplier if multiplier else math.nan
    return Line(
        name, case, _rounded(multiplier, math.floor), f"{target:g}", _rounded(used, math.ceil), multiplier >= target
    )


def checks_of(variants: Variants) -> list[Line]:
    """Of one model."""
    return [
        _line(check, case)
        for analysis in map(analyses.named, variants.model.analysis.run)
        for case, own in (variants.cases_for(analysis.name) or {"": variants}).items()
        for check in _checks_of(own, analysis)
    ]
