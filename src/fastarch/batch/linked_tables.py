"""A model's tables with the values that its links give, so that a linked key may be left out."""

import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..model.document import Document
from ..model.fields import plain_name
from ..model.table import DRAFT
from .editing import stated_value, variant_tables
from .flat import Flat, draft_of
from .links import link_setting, links_of, work_out
from .parameters import PLACES


def _laws_left_out(draft: Document, flat: Flat) -> dict[str, float]:
    """Those that the model may lack, and does, though a part of them is linked."""
    stems = (key.rpartition("_")[0] for key in draft.links if key.endswith((*PLACES, "springing")))
    laws = (flat.parameters[stem] for stem in stems if stem in flat.parameters)
    return {law.name: math.nan for law in laws if law.law and stated_value(draft, law) is None}


def _check_complete(draft: Document, flat: Flat) -> None:
    for parameter in flat.parameters.values():
        is_a_key = parameter.is_whole_law or not parameter.law
        if is_a_key and parameter.continuous and parameter.path[:2] not in (("viaduct", "spans"), ("viaduct", "piers")):
            value = stated_value(draft, parameter)
            if value != value and not link_setting(flat.links, parameter):
                raise InputError(f"{parameter.key}: it is missing; add it{', or link all of it' * bool(parameter.law)}")


def linked_tables(tables: Mapping[str, Any]) -> Mapping[str, Any]:
    """A linked scale is left to the cells, as it would multiply its law anew each time."""
    if not (tables["links"] if "links" in tables else any(plain_name(key) == "links" for key in tables)):
        return tables
    draft = Document.model_validate(tables, context=DRAFT)
    flat = draft_of(draft)
    if laws := _laws_left_out(draft, flat):
        draft = Document.model_validate(variant_tables(draft, flat, laws), context=DRAFT)
        flat = draft_of(draft)
    flat = flat._replace(links=links_of(flat.find, draft.links))
    _check_complete(draft, flat)
    values = work_out(flat.links, dict(flat.cells))
    linked = variant_tables(draft, flat, {each.name: value for each, value in values.items() if not each.is_scale})
    # These two say what they lack themselves, and were let off in the draft.
    return linked | {name: dict(linked[name]) for name in ("arch", "creep") if linked[name]}
