"""Certified collapse loads of plane arches, for one bridge or for millions of variants."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import IncompleteRun as IncompleteRun
    from .errors import InputError as InputError
    from .model.actions import Actions as Actions
    from .model.analysis import Analysis as Analysis
    from .model.arch import Arch as Arch
    from .model.creep import Creep as Creep
    from .model.loads import Loads as Loads
    from .model.loads import PatchLoad as PatchLoad
    from .model.loads import PointLoad as PointLoad
    from .model.loads import Vehicle as Vehicle
    from .model.model import Model as Model
    from .model.section import Box as Box
    from .model.section import Masonry as Masonry
    from .model.section import Plastic as Plastic
    from .model.section import ReinforcedConcrete as ReinforcedConcrete
    from .model.sweep import Sweep as Sweep
    from .plots.figure import plot as plot
    from .readers.model_file import load as load
    from .reporting.page import report as report
    from .solving import solve as solve
    from .solving import solve_many as solve_many
    from .studies.convergence import converge as converge
    from .studies.sensitivity import sensitivity as sensitivity
    from .studies.sizing import size as size
    from .studies.sobol import sobol_indices as sobol_indices
    from .sweeping.run import sweep as sweep
    from .sweeping.summary import status as status
    from .trial import mechanism as mechanism

__version__ = "0.1.0"

# Each name is imported when it is first used, so that a command pays only for the libraries that it needs.
_HOMES = {
    "errors": ("IncompleteRun", "InputError"),
    "model.actions": ("Actions",),
    "model.analysis": ("Analysis",),
    "model.arch": ("Arch",),
    "model.creep": ("Creep",),
    "model.loads": ("Loads", "PatchLoad", "PointLoad", "Vehicle"),
    "model.model": ("Model",),
    "model.section": ("Box", "Masonry", "Plastic", "ReinforcedConcrete"),
    "model.sweep": ("Sweep",),
    "plots.figure": ("plot",),
    "readers.model_file": ("load",),
    "solving": ("solve", "solve_many"),
    "reporting.page": ("report",),
    "studies.convergence": ("converge",),
    "studies.sensitivity": ("sensitivity",),
    "studies.sizing": ("size",),
    "studies.sobol": ("sobol_indices",),
    "sweeping.run": ("sweep",),
    "sweeping.summary": ("status",),
    "trial": ("mechanism",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    if name == "stability":
        return importlib.import_module(f"{__name__}.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
