"""A rule that is broken. One rule judges a model, whose fields are numbers, and a batch, where some are arrays."""

from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.core.variant import LawField


class Fault(NamedTuple):
    where: Any  # true for the variants at fault
    name: str
    mend: str


def absent(value: Any) -> Any:
    return value != value


def present(value: Any) -> Any:
    return value == value


def no(condition: Any) -> Any:
    return condition ^ True


def varies(value: Any) -> bool:
    return isinstance(value, np.ndarray)


def anywhere(condition: Any) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def lacks(law: LawField) -> Any:
    return absent(law.crown) & (law.count == 0)


def has_law(law: Any) -> Any:
    """Of one that a model may lack, and whose values may have any sign."""
    return (law.count > 0.0) | (present(law.crown) & (law.scale != 0.0))
