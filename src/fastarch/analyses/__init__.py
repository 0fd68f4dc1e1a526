"""The analyses. Each is a module with one `ANALYSIS`; nothing outside this package knows one by name."""

import functools
import importlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import EXTRADOS, POINTED, Variant

from ..batch.bridge import needs_blocks
from ..batch.columns import Columns, on_one_scale
from ..batch.frame import frame_faults
from ..batch.notices import Notice
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault
from ..showing.results import Shown, trailing

Floats = NDArray[np.float64]
Valid = NDArray[np.bool_]
# The analyses that studies and drawings ask, whatever a model runs: for its limit load, and for what it is made of.
LIMIT_LOAD, TAKE_OFF = "collapse", "quantities"
ONE = np.ones(1, bool)  # the validity of a batch of one


class Repeater(NamedTuple):
    """One variant that is solved again and again, with nothing set up anew."""

    cells: Floats  # its record, to be changed in place
    solve: Callable[[], tuple[int, float]]  # gives the status and the multiplier


@dataclass(frozen=True)
class CaseResult:
    """`value` is the main result of an analysis that has no multiplier."""

    name: str
    status: str
    multiplier: float | None
    value: float | None
    target: float | None = None
    passes: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Worst(Shown):
    """What every result has: with load cases, the one that it is of, and how each fared."""

    load_case: str | None = None
    load_cases: tuple[CaseResult, ...] = ()
    other_cases: dict[str, str] = field(default_factory=dict)  # of each greatest or least value that is another's
    target: float | None = trailing()
    passes: bool | None = trailing()  # in every load case


class Reached(NamedTuple):
    """A limit, for the verdict. The multiplier is −1 where the dead load is too much."""

    multiplier: float
    name: str
    on_all: bool = False  # the loads, whatever the scaling


class Check(NamedTuple):
    """A multiplier on one scale against its target; or else a utilisation."""

    name: str
    multiplier: float | None = None
    target: float | None = None
    utilisation: float | None = None


class Extreme(NamedTuple):
    """Columns that have a worst load case of their own: that in which `order` of the columns is least."""

    fields: tuple[str, ...]
    order: Callable[[Any], Floats]
    follows_scaling: bool = False


def greatest(name: str, *beside: str) -> Extreme:
    """In size. A case that has no value is passed over."""
    return Extreme((name, *beside), lambda columns: np.nan_to_num(-np.abs(columns[name]), nan=np.inf))


def highest(name: str) -> Extreme:
    return Extreme((name,), lambda columns: np.nan_to_num(-columns[name], nan=np.inf))


def lowest(name: str) -> Extreme:
    return Extreme((name,), lambda columns: np.nan_to_num(columns[name], nan=np.inf))


def lowest_on_one_scale(scale: str, *fields: str, follows_scaling: bool = False) -> Extreme:
    """By an unlisted column, which is negative where the dead load fails. A case that has no value comes first."""
    return Extreme(fields, lambda columns: np.nan_to_num(columns[scale], nan=-np.inf), follows_scaling)


@dataclass(frozen=True)
class Analysis:
    name: str
    # The result columns of a batch, `status` first.
    columns: Callable[[Variants, Valid], Columns]
    # The full result of a batch of one, as a dataclass.
    result: Callable[[Variants], Any]
    # Rough microseconds for the dearest variant, which sizes the chunks of a sweep.
    cost: Callable[[Variants], float]
    # What it takes for granted, for the sheet.
    assumption: str = ""
    needs: Callable[[Document], tuple[str, ...]] = lambda model: ("arch", "section")
    rules: Callable[[Document, Variant, Floats], Iterable[Fault]] = lambda model, v, points: ()
    # What it must say of its input: above all, the loads that it leaves out.
    notices: Callable[[Document, Variant], Iterable[Notice]] = lambda model, v: ()
    # If its multiplier scales all loads whatever the scaling: that of the live load, negative if the dead fails.
    live_multiplier: Callable[[Variants, Valid], Floats] | None = None
    # If one solve costs less than setting it up; None for a model that it cannot repeat.
    repeater: Callable[[Variants], Repeater | None] = lambda variants: None
    # The column that a report plots, and the text columns that tell one way of failing from another.
    headline: str = "multiplier"
    modes: Callable[[Document], tuple[str, ...]] = lambda model: ()
    # If it has no multiplier: a number from its columns that is least in the worst load case.
    margin: Callable[[Variant, Any], Any] | None = None
    # What a target is compared with, on one scale, if that is not its multiplier; and its target.
    carries: Callable[[Variant, Any], Floats] | None = None
    target: Callable[[Variant], Any] = lambda v: v.analysis.target
    # Its full result with some values of a row.
    amended: Callable[[Any, dict[str, Any]], Any] = lambda result, values: replace(result, **values)
    # Its lines in the table of checks, from a row, if one multiplier or one utilisation does not say it all.
    checks: Callable[[Document, Variant, dict[str, Any]], Iterable[Check]] | None = None
    # If its proof is that of another analysis: the variant that this is of, and that result.
    witness: Callable[[Variants, Any], tuple[Variants, Any]] = lambda variants, result: (variants, result)
    # Its greatest and least values, each of which is over all load cases.
    extremes: tuple[Extreme, ...] = ()
    # Whether its multiplier, or its margin, is on the scaling of its load case.
    follows_scaling: bool = False
    # Whether it takes the live loads, and whether it needs one state to carry them as they come and go.
    takes_traffic: bool = False
    repeats_loads: bool = False
    # Further columns that a report maps, with their titles.
    also_mapped: Callable[[Document], dict[str, str]] = lambda model: {}
    # Columns that only give rise to notices, and are no part of a row.
    unlisted: tuple[str, ...] = ()
    # The relative noise in its multiplier, which sets the step of a derivative.
    precision: float = 1e-15
    # For a convergence study: the count of segments that stands for the limit, and whether the scheme matters.
    finest: int = 0
    uses_scheme: bool = False
    # If it divides short meshes further, the unlisted column that counts what it really used.
    mesh: str = ""
    # Whether the fill pushes back in it.
    uses_resistance: bool = False
    # Whether a verdict compares its multiplier with those of the others.
    is_ranked: bool = True
    # If the fill does not push, whether a verdict may still rank it with the model's other analyses.
    is_ranked_without_fill: Callable[[Document], bool] = lambda model: True
    # What else it can take: a viaduct, a pointed arch by its extrados, a deck or a tie, and [actions].
    takes_piers: bool = False
    takes_mitred_extrados: bool = False
    takes_frames: bool = True
    takes_rings: bool = False  # that have come apart
    reads_actions: bool = False
    # Keys that have a default, and that most analyses do not read.
    also_reads: tuple[str, ...] = ()
    # False if it finds no forces, and so has nothing to draw or to check.
    is_structural: bool = True
    # Whether its column `shear_utilisation` can forbid a design.
    reports_shear: Callable[[Document], bool] = lambda model: False
    # The fields at the top of a sheet with their words, and those of which a verdict states the least; by default the
    # headline.
    summary: dict[str, str] = field(default_factory=dict)
    stated: tuple[str, ...] = ()
    # For the verdict, where its status and its multiplier do not say it all: the limits in a row of its columns, and
    # a finding of a result, with the field that this is of.
    limits: Callable[[Document, dict[str, Any]], Iterable[Reached]] | None = None
    finding: Callable[[Any, bool], tuple[str, str] | None] | None = None

    def faults(self, model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
        """What it cannot take, and then its own rules."""
        if model.viaduct and not self.takes_piers:
            mend = f"{self.name} does not take a [viaduct], as only collapse and rating do; remove it"
            yield Fault(needs_blocks(v), "analysis.run", mend)
        if model.arch and not self.takes_mitred_extrados:
            mend = f'{self.name} cannot take a pointed arch by its extrados; use "intrados" or "axis"'
            yield Fault((v.arch.shape == POINTED) & (v.arch.measured == EXTRADOS), "measured", mend)
        if "arch" in self.needs(model) and self.is_structural and not self.takes_rings:
            mend = f"{self.name} does not take separate rings, as only collapse and rating do; remove it"
            yield Fault(v.section.rings > 1.0, "analysis.run", mend)
        if not self.takes_frames:
            yield from frame_faults(v, self.name)
        yield from self.rules(model, v, points)

    @property
    def has_multiplier(self) -> bool:
        return self.headline == "multiplier"

    @property
    def takes_target(self) -> bool:
        return self.has_multiplier or self.carries is not None

    def carried(self, v: Variant, columns: Any) -> Floats:
        return self.carries(v, columns) if self.carries else on_one_scale(columns)


@functools.cache
def named(name: str) -> Analysis:
    analysis: Analysis = importlib.import_module(f"{__name__}.{name}").ANALYSIS
    return analysis


def solved(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names. They are kept, as another analysis may compare with them."""
    if name not in variants.results:
        analysis = named(name)
        faults = variants.judged(analysis.faults(variants.model, variants.v, variants.points))
        variants.results[name] = analysis.columns(variants, faults.codes < 0) | {"message": faults}
    return dict(variants.results[name])
