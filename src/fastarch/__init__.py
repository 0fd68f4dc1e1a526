"""Certified collapse loads of plane arches, for one bridge or for millions of variants."""

import importlib
from typing import TYPE_CHECKING, Any

from .version import __version__ as __version__

if TYPE_CHECKING:
    from .errors import IncompleteRun as IncompleteRun
    from .errors import InputError as InputError
    from .model.actions import Actions as Actions
    from .model.analysis import Analysis as Analysis
    from .model.arch import Arch as Arch
    from .model.creep import Creep as Creep
    from .model.deck import Deck as Deck
    from .model.deck import Tie as Tie
    from .model.fill import Fill as Fill
    from .model.loads import Loads as Loads
    from .model.loads import PatchLoad as PatchLoad
    from .model.loads import PointLoad as PointLoad
    from .model.prices import Prices as Prices
    from .model.rating import Rating as Rating
    from .model.sections import Box as Box
    from .model.sections import Masonry as Masonry
    from .model.sections import Plastic as Plastic
    from .model.sections import ReinforcedConcrete as ReinforcedConcrete
    from .model.service import Service as Service
    from .model.sheet import Sheet as Sheet
    from .model.sweep import Sweep as Sweep
    from .model.vehicle import Vehicle as Vehicle
    from .model.viaduct import Viaduct as Viaduct
    from .plots.figure import plot as plot
    from .readers.model_file import example as example
    from .readers.model_file import load as load
    from .readers.saving import save as save
    from .reporting import report as report
    from .solving.function import function as function
    from .solving.many import solve_many as solve_many
    from .solving.model import Model as Model
    from .solving.solve import solve as solve
    from .solving.trial import mechanism as mechanism
    from .studies.convergence import converge as converge
    from .studies.optimum import optimise as optimise
    from .studies.reliability import reliability as reliability
    from .studies.sensitivity import sensitivity as sensitivity
    from .studies.sizing import size as size
    from .studies.sobol import sobol_indices as sobol_indices
    from .studies.steel import least_steel as least_steel
    from .sweeping.export import export as export
    from .sweeping.run import sweep as sweep
    from .sweeping.summary import status as status
    from .sweeping.variant import variant as variant

# Each name is imported when it is first used, so that a command pays only for the libraries that it needs.
_HOMES = {
    "errors": ("IncompleteRun", "InputError"),
    "model.actions": ("Actions",),
    "model.analysis": ("Analysis",),
    "model.arch": ("Arch",),
    "model.creep": ("Creep",),
    "model.deck": ("Deck", "Tie"),
    "model.loads": ("Loads", "PatchLoad", "PointLoad"),
    "model.vehicle": ("Vehicle",),
    "model.rating": ("Rating",),
    "model.sheet": ("Sheet",),
    "model.prices": ("Prices",),
    "model.sections": ("Box", "Masonry", "Plastic", "ReinforcedConcrete"),
    "model.fill": ("Fill",),
    "model.viaduct": ("Viaduct",),
    "model.service": ("Service",),
    "model.sweep": ("Sweep",),
    "plots.figure": ("plot",),
    "readers.model_file": ("example", "load"),
    "readers.saving": ("save",),
    "reporting": ("report",),
    "solving.function": ("function",),
    "solving.many": ("solve_many",),
    "solving.model": ("Model",),
    "solving.solve": ("solve",),
    "solving.trial": ("mechanism",),
    "studies.convergence": ("converge",),
    "studies.optimum": ("optimise",),
    "studies.reliability": ("reliability",),
    "studies.steel": ("least_steel",),
    "studies.sensitivity": ("sensitivity",),
    "studies.sizing": ("size",),
    "studies.sobol": ("sobol_indices",),
    "sweeping.export": ("export",),
    "sweeping.run": ("sweep",),
    "sweeping.summary": ("status",),
    "sweeping.variant": ("variant",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    if name == "stability":
        return importlib.import_module(f"{__name__}.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(importlib.import_module(f"{__name__}.{module}"), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
