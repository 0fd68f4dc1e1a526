"""The distribution of a sampled parameter, and its value where a standard normal variable has a given one."""

import functools
import math
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from .fields import HUGE, Number, choice, key
from .table import Table

Floats = NDArray[np.float64]
_WEIBULL_SCATTER = 1e-4, 100.0  # of std / mean, between which its shape is found to ten digits
_LEAST_KEPT = 1e-100  # of the probability, between the cuts


class Distribution(Table):
    """`mean` and `std` are those of the parameter itself, before `low` and `high` cut it off."""

    distribution: Annotated[str, *choice("normal", "lognormal", "gumbel", "weibull")] = key(
        "Of a sampled parameter; `gumbel` is that of the largest values", default="normal"
    )
    mean: Number = key("Its mean")
    std: Number = key("Its standard deviation")
    low: Number | None = key("No value is below this", default=None)
    high: Number | None = key("No value is above this", default=None)

    @property
    def ends(self) -> tuple[float, float]:
        return -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high

    @property
    def is_cut(self) -> bool:
        return self.low is not None or self.high is not None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not (abs(self.mean) <= HUGE and 0.0 < self.std <= HUGE):
            raise ValueError("mean must be finite, and std a finite number above zero")
        if self.distribution in ("lognormal", "weibull") and self.mean <= 0.0:
            raise ValueError(f"a {self.distribution} mean must be above zero")
        if self.distribution == "weibull" and not _WEIBULL_SCATTER[0] <= self.std / self.mean <= _WEIBULL_SCATTER[1]:
            raise ValueError("a weibull std must be from {:g} to {:g} times its mean".format(*_WEIBULL_SCATTER))
        if not self.ends[0] < self.ends[1]:
            raise ValueError("low must be a number below high")
        if self.is_cut and not _tails(self)[1] > _LEAST_KEPT:
            raise ValueError("low and high cut all of it off; move them towards the mean")
        return self

    def at(self, normals: Floats) -> Floats:
        """The values that are as likely to be exceeded as these of a standard normal variable."""
        if self.distribution == "normal" and not self.is_cut:
            return self.mean + self.std * normals
        if self.distribution == "lognormal" and not self.is_cut:
            variance = math.log1p((self.std / self.mean) ** 2)
            return self.mean * np.exp(math.sqrt(variance) * normals - 0.5 * variance)
        from scipy.special import ndtr

        # Each tail from its own end, as 1 − p has no digits left for a small one.
        law, (below, kept, above) = _law_of(self), _tails(self)
        under, over = below + kept * ndtr(normals), above + kept * ndtr(-normals)
        return np.asarray(np.clip(np.where(under < 0.5, law.ppf(under), law.isf(over)), *self.ends))


def _weibull_shape(scatter: float) -> float:
    from scipy.optimize import brentq

    def excess(inverse: float) -> float:
        return math.lgamma(1.0 + 2.0 * inverse) - 2.0 * math.lgamma(1.0 + inverse) - math.log1p(scatter**2)

    return 1.0 / float(brentq(excess, 1e-5, 20.0, xtol=1e-18))


@functools.lru_cache(maxsize=256)
def _law_of(spread: Distribution) -> Any:
    from scipy import stats

    mean, std = spread.mean, spread.std
    if spread.distribution == "normal":
        return stats.norm(mean, std)
    if spread.distribution == "lognormal":
        variance = math.log1p((std / mean) ** 2)
        return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-0.5 * variance))
    if spread.distribution == "gumbel":
        scale = std * math.sqrt(6.0) / math.pi
        return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
    shape = _weibull_shape(std / mean)
    return stats.weibull_min(shape, scale=mean / math.gamma(1.0 + 1.0 / shape))


def _tails(spread: Distribution) -> tuple[float, float, float]:
    """The probability below the cuts, between them, and above them."""
    law, (low, high) = _law_of(spread), spread.ends
    with np.errstate(all="ignore"):
        below, above = law.cdf(low), law.sf(high)
        return below, law.cdf(high) - below if below < 0.5 else law.sf(low) - above, above
