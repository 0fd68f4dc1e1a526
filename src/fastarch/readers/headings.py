"""The heading of a column: a name, and perhaps a unit."""

import re
from typing import Any

from ..model.fields import plain_name
from ..model.units import parse_unit

_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[](?:in\s+)?(.*)[)\]]", re.IGNORECASE | re.DOTALL)
_BEFORE_UNIT = re.compile(r"[\s_,]+in[\s_]+|[\s_/,]+", re.IGNORECASE)


def stem_and_unit(heading: Any) -> tuple[str, str]:
    """`X (m)`, `x_m` and `x in m` read as `x` in `m`. What is in brackets is the unit, whether it is known or not."""
    text = str(heading).strip().translate(_WIDE_BRACKETS)
    if found := _BRACKETED.fullmatch(text):
        return plain_name(found[1]), found[2].strip()
    for gap in _BEFORE_UNIT.finditer(text[:200]):
        if gap.start() and parse_unit(text[gap.end() :]):
            return plain_name(text[: gap.start()]), text[gap.end() :]
    return plain_name(text), ""
