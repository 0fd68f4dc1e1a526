"""`[analysis] require`: conditions on parameters and on result columns."""

from typing import NamedTuple

from ..errors import InputError, naming
from ..model.analysis import column_named
from ..model.document import Document
from ..model.expressions import expression_of
from .flat import Flat
from .links import Formula, operand_of

MEETS = "meets_requirements"


class Requirement(NamedTuple):
    formula: Formula  # whose operands are the parameters alone
    columns: dict[str, tuple[str, str]]  # the analysis and the field of each other name

    @property
    def text(self) -> str:
        return self.formula.expression.text

    @property
    def analyses(self) -> set[str]:
        return {analysis for analysis, _ in self.columns.values()}


def _is_parameter(flat: Flat, name: str) -> bool:
    return any(name in (each.name, *each.aliases) for each in flat.parameters.values())


def _requirement(model: Document, flat: Flat, text: str) -> Requirement:
    expression, columns = expression_of(text), {}
    for name in expression.names:
        if (column := column_named(name)) and not _is_parameter(flat, name):
            if column[0] not in model.analysis.run:
                raise InputError(f'{name!r} is a result of an analysis that does not run; add "{column[0]}" to run')
            columns[name] = column
    operands = {name: operand_of(flat.find, name) for name in expression.names if name not in columns}
    return Requirement(Formula(expression, operands), columns)


def requirements_of(model: Document, flat: Flat) -> list[Requirement]:
    with naming("analysis.require"):
        return [_requirement(model, flat, text) for text in model.analysis.require]
