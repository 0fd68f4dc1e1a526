"""The direction numbers of SciPy's scrambled Sobol sequence. SciPy walks to a far point; these lead straight there.

SciPy keeps its own private, so they are made again from its unscrambled points, by the recurrence of Bratley and Fox
(1988), and scrambled with the same random bits: a lower triangular matrix and a digital shift.
"""

import functools
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
_BITS = 64


def _primitive_polynomials() -> Iterator[int]:
    """Over GF(2), in rising order, with a bit for each coefficient: those modulo which x has the greatest period."""
    for polynomial in itertools.count(3, 2):
        top, power, period = 1 << (polynomial.bit_length() - 1), 1, 0
        while not period or power != 1:
            power, period = power << 1, period + 1
            power ^= polynomial if power & top else 0
        if period == top - 1:
            yield polynomial


def _plain_directions(dimensions: int) -> Words:
    from scipy.stats import qmc

    polynomials = list(itertools.islice(_primitive_polynomials(), dimensions - 1))
    known = max(polynomials, default=3).bit_length() - 1
    points = qmc.Sobol(dimensions, scramble=False).random_base2(known)
    # In Gray-code order, point 2^(j + 1) − 1 is direction number j alone.
    firsts = points[2 ** np.arange(1, known + 1) - 1].T
    rows = [[1 << (_BITS - 1 - j) for j in range(_BITS)]]
    for polynomial, first in zip(polynomials, firsts[1:], strict=True):
        degree = polynomial.bit_length() - 1
        row = [int(value * 2.0**_BITS) for value in first[:degree]]
        while len(row) < _BITS:
            word = row[-degree] >> degree
            for back in range(1, degree + 1):
                word ^= row[-back] if polynomial >> (degree - back) & 1 else 0
            row.append(word)
        rows.append(row)
    return np.array(rows, np.uint64)


@functools.lru_cache(maxsize=8)
def scrambled_net(dimensions: int, seed: int) -> tuple[Words, Words]:
    """The direction numbers of each dimension, and its shift."""
    random = np.random.default_rng(seed).spawn(1)[0]
    weights = np.uint64(1) << np.arange(_BITS, dtype=np.uint64)
    shifts = random.integers(2, size=(dimensions, _BITS), dtype=np.uint64) @ weights
    matrices = np.tril(random.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint64), -1)
    matrices += np.eye(_BITS, dtype=np.uint64)
    bits = (_plain_directions(dimensions)[:, :, None] & weights[::-1] != 0).astype(np.uint64)
    return np.ascontiguousarray((bits @ matrices.transpose(0, 2, 1) & np.uint64(1)) @ weights[::-1]), shifts
