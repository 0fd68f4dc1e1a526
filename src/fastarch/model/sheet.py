"""[sheet]: the title block of the calculation sheet."""

import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator

from .fields import key
from .table import Table


def _as_text(given: Any) -> Any:
    """TOML reads a date or a project's number that has no quotes as such."""
    return str(given) if isinstance(given, datetime.date | int) else given


_Text = Annotated[str, BeforeValidator(_as_text)]


class Sheet(Table):
    """What is left out stays blank on the sheet, to be filled in by hand.

    >>> import fastarch
    >>> fastarch.Sheet(project="Mill Lane").checked
    ''
    """

    project: _Text = key("Its name or its number", default="")
    by: _Text = key("Who made the calculation", default="")
    checked: _Text = key("Who checked it", default="")
    date: _Text = key("Of the calculation", default="")
