"""Fill a template, and write the page."""

import contextlib
import os
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ..errors import InputError
from ..files import whole_file
from ..showing.grids import as_html, shown


def check_replaceable(target: Path) -> None:
    """A page replaces only a page, and never a model or a table."""
    if not os.path.isfile(target) or target.suffix.lower() in (".html", ".htm"):
        return
    with contextlib.suppress(OSError), target.open("rb") as file:
        if file.read(14).lower() in (b"", b"<!doctype html"):
            return
    raise InputError(f"{target}: it is there already and is no page, so it is not overwritten; end the name in .html")


def page_of(template: str, **values: Any) -> str:
    templates = jinja2.Environment(loader=jinja2.PackageLoader(__package__ or "", "templates"), autoescape=True)
    templates.filters |= {"grid": lambda grid: Markup(as_html(grid)), "shown": shown}
    return templates.get_template(template).render(**values)


def write_page(page: str, target: Path) -> Path:
    check_replaceable(target)
    with whole_file(target, replace=True) as file:
        file.write(page.encode("utf-8", "replace"))
    return target
