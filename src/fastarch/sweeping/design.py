"""The variants of a [sweep] table, made for any range of rows from the row numbers alone."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.sampling import sobol_samples, uniform_samples

from ..batch.columns import Labels
from ..batch.correlation import correlated, correlation_factor
from ..batch.flat import Flat
from ..batch.parameters import Parameter
from ..batch.rows import Rows
from ..errors import InputError
from ..model.distributions import Distribution
from ..model.fields import Choices, Limits
from ..model.sweep import Range, Spread, Sweep, steps_in
from .sobol import scrambled_net

Floats = NDArray[np.float64]


def unit_samples(sweep: Sweep, dimensions: int, start: int, stop: int) -> Floats:
    """Rows start to stop of a sampled design in the unit cube, one row of the result a dimension."""
    out = np.empty((dimensions, stop - start))
    if sweep.design == "sobol":
        sobol_samples(*scrambled_net(dimensions, sweep.seed), start, out)
    else:
        keys = np.random.SeedSequence(sweep.seed).generate_state(dimensions, np.uint64)
        uniform_samples(keys, start, sweep.size if sweep.design == "lhs" else 0, out)
    return out


def _is_whole(parameter: Parameter) -> bool:
    return isinstance(parameter.accepts, Limits) and parameter.accepts.whole


def _listed(parameter: Parameter, values: tuple[Any, ...], positions: NDArray[np.int64]) -> Any:
    return Labels(positions, values) if isinstance(parameter.accepts, Choices) else np.array(values)[positions]


def _grid_values(parameter: Parameter, spread: Spread, positions: NDArray[np.int64]) -> Any:
    if not isinstance(spread, Range):
        return _listed(parameter, tuple(spread), positions)
    last = steps_in(spread) - 1
    if spread.log:
        values = spread.start * (spread.stop / spread.start) ** (positions / max(last, 1))
    else:
        values = positions * ((spread.stop - spread.start) / max(last, 1)) + spread.start
    values[positions == last] = spread.stop
    return np.rint(values) if _is_whole(parameter) else values


def quantiles(parameter: Parameter, spread: Spread, units: Floats) -> Any:
    """A parameter's values at these probabilities."""
    if isinstance(spread, Distribution):
        from scipy.special import ndtri

        values = spread.at(ndtri(units))
    elif not isinstance(spread, Range):
        return _listed(parameter, spread, np.minimum((units * len(spread)).astype(np.int64), len(spread) - 1))
    elif spread.log:
        values = spread.start * (spread.stop / spread.start) ** units
    else:
        margin = math.copysign(0.5, spread.stop - spread.start) if _is_whole(parameter) else 0.0  # ends as likely
        values = spread.start - margin + (spread.stop - spread.start + 2.0 * margin) * units
    return np.rint(values) if _is_whole(parameter) else values


def values_at(parameter: Parameter, spread: Spread, normals: Floats) -> Any:
    """A parameter's values where its standard normal variable has these."""
    from scipy.special import ndtr

    if not isinstance(spread, Distribution):
        return quantiles(parameter, spread, np.minimum(ndtr(normals), 1.0 - 1e-15))
    return np.rint(spread.at(normals)) if _is_whole(parameter) else spread.at(normals)


def check_design(sweep: Sweep | None) -> None:
    """What a sweep needs of its table, and the studies do not."""
    if not (sweep and sweep.vary):
        raise InputError("sweep.vary: nothing varies; add a [sweep.vary] table, or give a table of variants")
    for name, spread in sweep.vary.items() if sweep.design == "grid" else ():
        if isinstance(spread, Distribution):
            raise InputError(f'sweep.vary.{name}: a grid cannot sample a distribution; set design = "random"')
        if not steps_in(spread):
            raise InputError(f"sweep.vary.{name}: a grid needs count; add it")
    if sweep.design == "grid" and sweep.correlation:
        raise InputError('sweep.correlation: a grid has none; set design = "random", or remove it')


def design_rows(sweep: Sweep, flat: Flat, start: int, stop: int) -> Rows:
    spreads = [(flat.find(name), spread) for name, spread in sweep.vary.items()]
    given = {}
    if sweep.design == "grid":
        rest = np.arange(start, stop)
        for parameter, spread in reversed(spreads):
            slower = rest // steps_in(spread)
            given[parameter.name] = _grid_values(parameter, spread, rest - slower * steps_in(spread))
            rest = slower
    elif sweep.correlation:
        from scipy.special import ndtri

        normals = correlated(correlation_factor(sweep, flat), ndtri(unit_samples(sweep, len(spreads), start, stop)))
        for (parameter, spread), row in zip(spreads, normals, strict=True):
            given[parameter.name] = values_at(parameter, spread, row)
    else:
        for (parameter, spread), units in zip(spreads, unit_samples(sweep, len(spreads), start, stop), strict=True):
            given[parameter.name] = quantiles(parameter, spread, units)
    return Rows(stop - start, {parameter.name: given[parameter.name] for parameter, _ in spreads}, {}, {})


def extreme_values(parameter: Parameter, spread: Spread) -> Floats:
    """Near the least and the greatest of a numeric parameter's values."""
    if isinstance(spread, tuple):
        return np.array([min(spread), max(spread)])
    return np.asarray(quantiles(parameter, spread, np.array([1e-3, 1.0 - 1e-3])))
