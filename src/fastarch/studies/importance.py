"""The probability of a region of standard normal space, by sampling from a mixture of normals around its ways in."""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import log_ndtr, logsumexp, softmax

from .design_points import Floats, lengths

_AT_THE_ORIGIN = 0.05  # the share of plain samples, which keeps every weight under 20
_EVENLY = 0.1  # the share that all centres get alike, as a far one may stand for more than its distance says
_FEWEST_TO_MOVE = 5.0  # samples' worth of weight, by which a centre moves half the way to their mean


class Mixture(NamedTuple):
    """Each centre, a column, has a normal distribution of unit variance."""

    centres: Floats
    shares: Floats

    @classmethod
    def around(cls, points: Floats) -> Self:
        return cls(points, softmax(log_ndtr(-lengths(points))))

    def _guarded(self) -> tuple[Floats, Floats]:
        shares = (1.0 - _AT_THE_ORIGIN) * ((1.0 - _EVENLY) * self.shares + _EVENLY / self.shares.size)
        return np.c_[self.centres, np.zeros(len(self.centres))], np.append(shares, _AT_THE_ORIGIN)

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        centres, shares = self._guarded()
        return centres[:, random.choice(shares.size, count, p=shares)] + random.standard_normal((len(centres), count))

    def _log_densities(self, points: Floats) -> Floats:
        """A row for each centre, as a multiple of the standard normal density."""
        centres, shares = self._guarded()
        return np.asarray(centres.T @ points + (np.log(shares) - 0.5 * lengths(centres) ** 2)[:, None])

    def weights(self, points: Floats) -> Floats:
        return np.asarray(np.exp(-logsumexp(self._log_densities(points), axis=0)))

    def fitted_to(self, points: Floats, weights: Floats) -> "Mixture":
        """One step of expectation and maximisation, towards weighted samples of the region."""
        if not weights.sum() > 0.0:
            return self
        own = softmax(self._log_densities(points)[:-1], axis=0) * (weights / weights.max())
        totals = np.maximum(own.sum(axis=1), 1e-150)
        worth = totals**2 / np.maximum((own**2).sum(axis=1), 1e-300) * (totals > 1e-150)
        pull = worth / (worth + _FEWEST_TO_MOVE)
        centres = self.centres + pull * (points @ own.T / totals - self.centres)
        return Mixture(centres, 0.75 * totals / totals.sum() + 0.25 * self.shares)
