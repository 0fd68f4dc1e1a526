"""The analyses. Each is a module with one `ANALYSIS`; nothing outside this package knows one by name."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..columns import Columns

if TYPE_CHECKING:
    from ..model.model import Model
    from ..notices import Notice
    from ..parameters import Flat
    from ..rules import Cells, Fault
    from ..variants import Variants

NAMES = ("collapse", "thrust", "elastic", "shakedown", "buckling", "section", "column", "creep")

Floats = NDArray[np.float64]
Valid = NDArray[np.bool_]
ONE = np.ones(1, bool)  # the validity of a batch of one


@dataclass(frozen=True)
class Analysis:
    name: str
    # The result columns of a batch, `status` first.
    columns: Callable[["Variants", Valid], Columns]
    # The full result of a batch of one, as a dataclass.
    result: Callable[["Variants"], Any]
    # Rough microseconds for one variant, which sizes the chunks of a sweep.
    cost: Callable[["Cells"], float]
    needs: Callable[["Model"], tuple[str, ...]] = lambda model: ("arch", "section")
    rules: Callable[["Flat", "Cells"], Iterable["Fault"]] = lambda flat, cells: ()
    # What it must say of its input: above all, the loads that it leaves out.
    notices: Callable[["Model", "Cells"], Iterable["Notice"]] = lambda model, cells: ()
    # If its multiplier scales all loads whatever the scaling: that of the live load, negative if the dead fails.
    live_multiplier: Callable[["Variants", Valid], Floats] | None = None
    # The column that a report plots, and the text columns that tell one way of failing from another.
    headline: str = "multiplier"
    modes: Callable[["Model"], tuple[str, ...]] = lambda model: ()
    # For a convergence study: the count of segments that stands for the limit, and whether the scheme matters.
    finest: int = 0
    uses_scheme: bool = False

    @property
    def has_multiplier(self) -> bool:
        return self.headline == "multiplier"


def named(name: str) -> Analysis:
    analysis: Analysis = importlib.import_module(f"{__name__}.{name}").ANALYSIS
    return analysis
