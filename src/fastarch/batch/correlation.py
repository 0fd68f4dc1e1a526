"""The correlation of the standard normal variables that underlie a sampled design."""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.sweep import Sweep
from .flat import Flat

Floats = NDArray[np.float64]


def correlation_factor(sweep: Sweep, flat: Flat) -> Floats:
    """Its Cholesky factor, in the order of `[sweep.vary]`."""
    varied = [flat.find(name) for name in sweep.vary]
    matrix, seen = np.eye(len(varied)), set[frozenset[int]]()
    for *names, correlation in sweep.correlation:
        for name in map(str, names):
            if flat.find(name) not in varied:
                raise InputError(f"{name!r} is not in [sweep.vary]; give it a distribution there")
        i, j = (varied.index(flat.find(str(name))) for name in names)
        if i == j or frozenset((i, j)) in seen:
            raise InputError(f"{names[0]!r} is paired with {names[1]!r} {'itself' if i == j else 'twice'}; remove it")
        seen.add(frozenset((i, j)))
        matrix[i, j] = matrix[j, i] = correlation
    try:
        return np.asarray(np.linalg.cholesky(matrix), float)
    except np.linalg.LinAlgError:
        raise InputError("no variables can have all of these together; bring them nearer to zero") from None


def correlated(factor: Floats, normals: Floats) -> Floats:
    """A row for each variable. Summed in one order, as a matrix product may round a column by its place."""
    return np.array([sum(share * own for share, own in zip(row, normals, strict=True) if share) for row in factor])
