"""Fill a template, and write the page."""

from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ..errors import InputError
from ..showing.grids import as_html, shown


def write_page(template: str, target: Path, **values: Any) -> Path:
    templates = jinja2.Environment(loader=jinja2.PackageLoader(__package__ or "", "templates"), autoescape=True)
    templates.filters |= {"grid": lambda grid: Markup(as_html(grid)), "shown": shown}
    page = templates.get_template(template).render(**values)
    try:
        target.write_text(page, "utf-8", "replace")
    except OSError as error:
        raise InputError(f"{target}: it cannot be written ({error.strerror}); give another path") from None
    return target
