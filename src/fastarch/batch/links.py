"""Expressions that read a model's cells, and the order in which its links are worked out."""

import functools
import graphlib
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, naming
from ..model.arch import SURVEY_KEYS
from ..model.expressions import Expression, expression_of
from ..model.fields import Choices, Limits
from .parameters import Parameter

Find = Callable[[str], Parameter]


class Operand(NamedTuple):
    """A parameter that an expression reads. A part of a law is read with the scales that will multiply it."""

    parameter: Parameter
    scales: tuple[str, ...]

    def value(self, cells: Mapping[str, Any]) -> Any:
        """NaN where its cells differ."""
        first, *others = (cells[cell] for cell in self.parameter.cells)
        for other in others:
            first = first if other is first else np.where(other == first, first, np.nan)[()]
        scales = (cells[cell] for cell in self.scales)
        return functools.reduce(operator.mul, (each for each in scales if np.ndim(each) or each != 1.0), first)


def operand_of(find: Find, name: str, law: str = "") -> Operand:
    """For a link to a part of this law, which is scaled last, and must not be scaled twice."""
    parameter = find(name)
    if isinstance(parameter.accepts, Choices):
        raise InputError(f"{name!r} is a choice, and an expression takes only numbers; remove it")
    return Operand(parameter, () if parameter.law == law else parameter.scales)


class Formula(NamedTuple):
    expression: Expression
    operands: dict[str, Operand]

    @property
    def cells(self) -> set[str]:
        return {cell for each in self.operands.values() for cell in (*each.parameter.cells, *each.scales)}

    def values(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        return {name: operand.value(cells) for name, operand in self.operands.items()}

    def __call__(self, cells: Mapping[str, Any]) -> Any:
        return self.expression(self.values(cells))


def formula_of(find: Find, text: str, law: str = "") -> Formula:
    expression = expression_of(text)
    return Formula(expression, {name: operand_of(find, name, law) for name in expression.names})


class Link(NamedTuple):
    """`cells` are those of its parameter that no more particular link sets."""

    key: str  # in [links]
    parameter: Parameter
    formula: Formula
    cells: tuple[str, ...]

    @property
    def limits(self) -> Limits:
        assert isinstance(self.parameter.accepts, Limits)
        return self.parameter.accepts

    def value(self, cells: Mapping[str, Any]) -> Any:
        """A count is rounded, as it is in a range."""
        return np.rint(self.formula(cells)) if self.limits.whole else self.formula(cells)


def _linked_parameter(find: Find, key: str) -> Parameter:
    parameter = find(key)
    if isinstance(parameter.accepts, Choices):
        raise InputError("it is a choice, and an expression gives a number; remove it")
    if parameter.name in SURVEY_KEYS:
        raise InputError("it shapes the survey, whose span and rise the links read; give it as a number")
    return parameter


def _in_order(links: dict[str, Link]) -> tuple[Link, ...]:
    owners = {cell: key for key, link in links.items() for cell in link.cells}
    needs = {key: sorted({owners[cell] for cell in link.formula.cells & owners.keys()}) for key, link in links.items()}
    try:
        return tuple(links[key] for key in graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        mend = (
            "read a part of its law, such as the crown" if len(circle) == 2 and links[circle[0]].parameter.law else ""
        )
        raise InputError(
            f"links.{circle[0]}: the links go in a circle, as {' needs '.join(circle)}; {mend or 'remove one'}"
        ) from None


def links_of(find: Find, texts: Mapping[str, str]) -> tuple[Link, ...]:
    """Each after those that it reads."""
    links: dict[str, Link] = {}
    for key, text in texts.items():
        with naming(f"links.{key}"):
            parameter = _linked_parameter(find, key)
            if any(link.parameter is parameter for link in links.values()):
                raise InputError("it is linked twice; remove one")
            links[key] = Link(key, parameter, formula_of(find, text, parameter.law), parameter.cells)
    taken = set[str]()
    for link in sorted(links.values(), key=lambda link: len(link.cells)):
        links[link.key] = link._replace(cells=tuple(cell for cell in link.cells if cell not in taken))
        taken.update(link.cells)
    return _in_order(links)


def reached_by(links: Iterable[Link], changed: Iterable[str]) -> Iterator[Link]:
    """The links that a change of these cells moves or overwrites, in order."""
    cells = set(changed)
    for link in links:
        if not cells.isdisjoint((*link.formula.cells, *link.cells)):
            cells.update(link.cells)
            yield link


def _why_wrong(link: Link, value: float, cells: Mapping[str, Any]) -> str:
    for name, operand in link.formula.operands.items():
        if np.isnan(operand.value(cells)):
            if operand.parameter.law:
                return f"{name} has no one value; give it one, or read a part of its law, such as the crown"
            return f"{name} has no value; give it one"
    return f"it gives {value:.10g}; make it give {link.limits.wording}"


def work_out(links: Iterable[Link], cells: MutableMapping[str, float]) -> dict[Parameter, float]:
    """Of one model, whose cells get the values too."""
    values = {}
    for link in links:
        value = values[link.parameter] = float(link.value(cells))
        if not link.limits.low <= value <= link.limits.high:
            raise InputError(f"links.{link.key}: {_why_wrong(link, value, cells)}")
        cells.update(dict.fromkeys(link.cells, value))
    return values


def link_setting(links: Iterable[Link], parameter: Parameter) -> Link | None:
    """One that does, if links leave nothing of this parameter to be set."""
    owners = {cell: link for link in links for cell in link.cells}
    return owners[parameter.cells[0]] if owners.keys() >= set(parameter.cells) else None


def check_not_linked(links: tuple[Link, ...], parameters: Iterable[Parameter]) -> None:
    for parameter in parameters if links else ():
        if link := link_setting(links, parameter):
            reads = " or ".join(link.formula.operands)
            mend = f"change {reads}, or remove the link" if reads else "remove the link"
            raise InputError(f"{parameter.name}: links.{link.key} gives it, so it cannot be set or varied; {mend}")
