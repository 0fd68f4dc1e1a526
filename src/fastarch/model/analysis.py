"""[analysis]: what to run, and how."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .fields import Choices, Condition, Numbers, Positive, Switch, choice, key
from .table import Table
from .units import LENGTH

NAMES = (
    "collapse",
    "thrust",
    "elastic",
    "service",
    "shakedown",
    "buckling",
    "nonlinear",
    "section",
    "column",
    "creep",
    "quantities",
    "rating",
)


def analysis_names(given: Any) -> tuple[str, ...]:
    names = given if isinstance(given, list | tuple) else [given]
    if not names:
        raise ValueError('it is empty; name an analysis, such as ["collapse"]')
    return tuple(dict.fromkeys(map(Choices(NAMES), names)))


def _conditions(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def column_named(name: str) -> tuple[str, str] | None:
    """The analysis and the field, if this could be the name of a result column."""
    analysis, _, field = name.partition("_")
    return (analysis, field) if analysis in NAMES and field else None


class Analysis(Table):
    """Which analyses to run, and which loads their multiplier scales.

    >>> import fastarch
    >>> fastarch.Analysis(run=["collapse", "buckling"], scaling="all").run
    ('collapse', 'buckling')
    """

    run: Annotated[tuple[str, ...], BeforeValidator(analysis_names)] = key(
        f"Any of {', '.join(f'`{name}`' for name in NAMES)}", default=("collapse",)
    )
    scaling: Annotated[str, *choice("live", "all")] = key(
        "The loads are dead + λ·live, or λ·(dead + live)", default="live"
    )
    scheme: Annotated[str, *choice("exact", "ar1")] = key("How the loads are summed", default="exact")
    target: Positive | None = key("The multiplier that is required", default=None)
    prove_lane: Switch | None = key(
        "Try to prove that no pattern of the lane is worse; by default only in one `solve`", default=None
    )
    influence_at: Annotated[Numbers, Field(max_length=100)] = key(
        "The x of the sections whose influence lines are wanted", LENGTH, ()
    )
    require: Annotated[tuple[Condition, ...], BeforeValidator(_conditions), Field(max_length=100)] = key(
        "Conditions on parameters and result columns, which bind `size` and `optimise`", default=()
    )
