"""[analysis]: what to run, and how."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .fields import Choices, Numbers, Table, choice


def _analysis_names(given: Any) -> tuple[str, ...]:
    from ..analyses import NAMES

    names = given if isinstance(given, list | tuple) else [given]
    if not names:
        raise ValueError('it is empty; name an analysis, such as ["collapse"]')
    return tuple(dict.fromkeys(map(Choices(NAMES), names)))


class Analysis(Table):
    run: Annotated[tuple[str, ...], BeforeValidator(_analysis_names)] = ("collapse",)
    scaling: Annotated[str, *choice("live", "all")] = "live"
    scheme: Annotated[str, *choice("exact", "ar1")] = "exact"
    influence_at: Annotated[Numbers, Field(max_length=100)] = ()
