"""The probability that the multiplier is under a target: FORM for each way to fail, and then importance sampling."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from .. import analyses
from ..analyses import Analysis
from ..batch.columns import STATUSES, row_at
from ..batch.correlation import correlated, correlation_factor
from ..batch.notices import announce, warning, warnings_in
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.distributions import Distribution
from ..showing.results import Shown
from ..solving.columns import analyse
from ..solving.model import Model, flat_of, variants_of
from ..solving.notices import notices_in
from ..sweeping.design import values_at
from . import Progress, candidates, check_target, scores_of
from .design_points import Floats, Margin, crossings, design_points, distinct, lengths

SOLVES, _FEWEST_SOLVES, _MOST_SOLVES = 20_000, 5_000, 10**8
_MOST_PARAMETERS = 100
_BATCH, _PILOTS = 2_000, 3  # samples at a time; and the batches that only move the mixture
_FURTHEST = 37.0  # standard deviations, beyond which a tail has no probability in a float
_TOO_ROUGH = 0.1  # a coefficient of variation
_WORTH_LISTING = 1e-3  # of the likeliest way to fail
_ONE_WAY = 0.9  # the cosine within which two design points are listed as one
_NO_RESULT = [STATUSES.index("invalid"), STATUSES.index("not_converged")]


@dataclass(frozen=True)
class FailureMode:
    """The likeliest point of one way to fail, with the status and the load case just beyond it."""

    beta_form: float
    status: str
    load_case: str | None
    design_point: dict[str, Any]
    importance: dict[str, float]


@dataclass(frozen=True)
class Reliability(Shown):
    """`status` is "ok"; "not_converged" if the estimate is rough; or "never_fails" or "always_fails", with none.

    `beta_form`, `design_point` and `importance` are of the first of `modes`, which is the likeliest. A variant with no
    result counts as a failure, and `without_result` is the part of the probability that is theirs.
    """

    analysis: str
    target: float
    status: str
    solves: int
    probability: float | None = None
    beta: float | None = None
    coefficient_of_variation: float | None = None
    beta_form: float | None = None
    without_result: float | None = None
    design_point: dict[str, Any] = field(default_factory=dict)
    importance: dict[str, float] = field(default_factory=dict)
    modes: list[FailureMode] = field(default_factory=list)
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    BY_PARAMETER: ClassVar = ("design_point", "importance")


class _Arch:
    """The model as a function of independent standard normal variables, which are the rows of `points`."""

    def __init__(self, model: Model, analysis: Analysis, target: float, most: int, progress: Progress) -> None:
        assert model.sweep
        self.model, self.analysis, self.target, self.most, self.progress = model, analysis, target, most, progress
        self.spreads = {flat_of(model).find(name): spread for name, spread in model.sweep.vary.items()}
        self.factor, self.solves = correlation_factor(model.sweep, flat_of(model)), 0

    def variants(self, points: Floats) -> Variants:
        normals = np.clip(correlated(self.factor, points), -_FURTHEST, _FURTHEST)
        with np.errstate(all="ignore"):
            pairs = zip(self.spreads.items(), normals, strict=True)
            given = {parameter.name: values_at(parameter, spread, row) for (parameter, spread), row in pairs}
        self.solves += points.shape[1]
        if self.progress:
            self.progress(min(self.solves, self.most), self.most)
        return variants_of(self.model, given, points.shape[1])

    def margins(self, variants: Variants) -> Floats:
        """From −1 to 1, and negative just where it fails."""
        scores = scores_of(variants, self.analysis)
        with np.errstate(all="ignore"):
            smooth = np.nan_to_num(1.0 - 2.0 / (1.0 + scores / self.target), nan=1.0)
        return np.where(scores < 0.0, -1.0, np.where(scores < self.target, np.minimum(smooth, -1e-17), smooth + 1e-17))

    def mode_at(self, point: Floats, sense: float) -> FailureMode:
        at, beyond = self.variants(point[:, None]), self.variants((1.0 + sense * 1e-3) * point[:, None])
        row = row_at(analyse(beyond, self.analysis.name))
        # The slopes in the correlated variables, so that the shares do not depend on the order of the parameters.
        shares = np.linalg.solve(self.factor.T, point) ** 2
        shares /= shares.sum() or 1.0
        importance = {each.name: share for each, share in zip(self.spreads, shares.tolist(), strict=True)}
        ranked = dict(sorted(importance.items(), key=lambda item: -item[1]))
        beta = sense * float(np.linalg.norm(point))
        return FailureMode(beta, row["status"], row.get("load_case"), row_at(at.columns), ranked)


class _Estimate:
    """Of the probability of failure; or, with the sense −1, of that of standing."""

    def __init__(self, arch: _Arch, sense: float) -> None:
        self.arch, self.sense = arch, sense
        self.count, self.sum, self.squares = 0, 0.0, 0.0
        self.causes = Counter[str]()  # the weight of the samples with no result, by their message

    def margin(self, points: Floats) -> Floats:
        return self.sense * self.arch.margins(self.arch.variants(points))

    def add(self, points: Floats, weights: Floats) -> None:
        variants = self.arch.variants(points)
        counted = weights * (self.sense * self.arch.margins(variants) < 0.0)
        self.count, self.sum = self.count + counted.size, self.sum + counted.sum()
        self.squares += (counted**2).sum()
        columns: Any = analyse(variants, self.arch.analysis.name)
        lost, message = np.isin(columns["status"].codes, _NO_RESULT), columns["message"]
        for code in np.unique(message.codes[lost]):
            cause = message.names[code] if code >= 0 else "the analysis did not converge"
            self.causes[cause] += weights[lost & (message.codes == code)].sum()

    @property
    def mean(self) -> float:
        return float(self.sum / self.count)

    @property
    def error(self) -> float:
        return math.sqrt(max(self.squares / self.count - self.mean**2, 0.0) / (self.count - 1))


def _sample(estimate: _Estimate, found: Floats, random: np.random.Generator) -> Floats:
    """Use up the solves, and give the centres that the sampling came to."""
    from .importance import Mixture

    arch, mixture = estimate.arch, Mixture.around(found)
    for _ in range(_PILOTS):
        points = mixture.sample(min(_BATCH // 2, arch.most // 20), random)
        inside = points[:, estimate.margin(points) < 0.0]
        mixture = mixture.fitted_to(inside, mixture.weights(inside))
    nearer = _nearer_points(estimate.margin, found, mixture.centres)
    left = max(arch.most - arch.solves - 2 * nearer.shape[1] - 1, _BATCH)  # two solves describe each design point
    for count in np.diff([*range(0, left, max(_BATCH, min(left // 20, 2**17))), left]).tolist():
        points = mixture.sample(count, random)
        estimate.add(points, mixture.weights(points))
    return nearer


def _nearer_points(margin: Margin, found: Floats, centres: Floats) -> Floats:
    """Where the margin jumps, it has no slope to follow, but the mean of the failures points the way."""
    beyond = 1.2 * centres[:, distinct(centres, 8)]
    points = np.c_[found, crossings(margin, beyond[:, margin(beyond) < 0.0])]
    points = points[:, distinct(points, points.shape[1], _ONE_WAY)]
    return points[:, lengths(points) ** 2 < lengths(points)[0] ** 2 - 2.0 * math.log(_WORTH_LISTING)]


def _scope_notices(model: Model, analysis: Analysis) -> list[str]:
    assert model.sweep
    others = [name for name in model.analysis.run if name != analysis.name and analyses.named(name).is_structural]
    texts: list[str] = []
    if others := others + ["analysis.require"] * bool(model.analysis.require):
        text = f"The probability is that of {analysis.name} alone, and leaves out {', '.join(others)}."
        texts.append(warning(f"only {analysis.name} is counted", text))
    if plain := [name for name, spread in model.sweep.vary.items() if not isinstance(spread, Distribution)]:
        texts.append(f"No distribution is given for {', '.join(plain)}: all values of a range or a list are as likely.")
    return texts


def _said(texts: list[str], variants: Variants) -> dict[str, Any]:
    """With the notices of these variants. They are announced too."""
    texts = list(dict.fromkeys([*texts, *(text for counts in notices_in(variants).values() for text in counts)]))
    announce([dict.fromkeys(texts, 1)])
    return {"notices": tuple(texts), "warnings": tuple(warnings_in(texts))}


def _check(model: Model, target: float, solves: int) -> None:
    check_target(target)
    if not _FEWEST_SOLVES <= solves <= _MOST_SOLVES:
        raise InputError(f"solves: {solves:,} is out of range; give from {_FEWEST_SOLVES:,} to {_MOST_SOLVES:,}")
    if not (model.sweep and model.sweep.vary):
        raise InputError("sweep.vary: nothing is uncertain; give the distributions in a [sweep.vary] table")
    if len(model.sweep.vary) > _MOST_PARAMETERS:
        raise InputError(
            f"sweep.vary: reliability takes at most {_MOST_PARAMETERS} parameters; fix the least important"
        )
    if model.sweep.where:
        raise InputError("sweep.where: reliability leaves no variant out; cut a distribution with low and high instead")


def reliability(
    model: Model, target: float = 1.0, analysis: str | None = None, *, solves: int = SOLVES, progress: Progress = None
) -> Reliability:
    """Find the probability that the multiplier is under a target, though it be far too small for plain sampling.

    Args:
        model: Its `[sweep.vary]` gives the distributions, and `[sweep]` their `correlation` and the `seed`.
        target: The multiplier under which the arch fails. It also fails if its dead load does not stand.
        analysis: By default the model's first that has a multiplier.
        solves: About how many to spend. The coefficient of variation falls with their square root.
        progress: Called with the solves done and their count.

    Returns:
        The `probability`, its `coefficient_of_variation` and `beta`; and FORM's `beta_form`, `design_point` and
        `importance` of each parameter.

    >>> import fastarch
    >>> vary = {"queue_vertical": {"distribution": "gumbel", "mean": 8, "std": 2}}
    >>> model = fastarch.Model(**fastarch.example().model_dump() | {"sweep": {"vary": vary}})
    >>> round(fastarch.reliability(model).beta, 1)
    5.2
    """
    with naming(getattr(model, "source", None)):
        alone, chosen = candidates(model, analysis)[0]
        _check(model, target, solves)
    assert model.sweep
    arch = _Arch(alone if target else alone.replace(scaling="live"), chosen, target, solves, progress)
    size, random, texts = len(arch.spreads), np.random.default_rng(model.sweep.seed), _scope_notices(model, chosen)
    median = arch.variants(np.zeros((size, 1)))
    if (fault := row_at(analyse(median, chosen.name))["message"]) is not None:
        with naming(model.source):
            raise InputError(f"sweep.vary: the variant of the median values is invalid ({fault})")
    estimate = _Estimate(arch, float(np.sign(arch.margins(median)[0])))
    found = design_points(estimate.margin, size, random, int(np.clip(solves / (50 * (size + 10)), 4, 48)))
    if not found.size:
        status = "never_fails" if estimate.sense > 0.0 else "always_fails"
        tried = f"{arch.solves:,} variants, which were spread far more widely than the distributions"
        texts.append(f"{'None' if estimate.sense > 0.0 else 'Each'} of {tried}, fails.")
        return Reliability(chosen.name, target, status, arch.solves, **_said(texts, median))
    return _described(estimate, _sample(estimate, found, random), texts)


def _described(estimate: _Estimate, points: Floats, texts: list[str]) -> Reliability:
    from scipy.special import ndtri

    arch, sense = estimate.arch, estimate.sense
    modes = [arch.mode_at(point, sense) for point in points.T]
    rare = min(estimate.mean, 1.0)
    probability = rare if sense > 0.0 else 1.0 - rare
    variation, lost = (
        estimate.error / probability if probability else math.inf,
        estimate.causes.total() / estimate.count,
    )
    if lost > 1e-3 * probability:
        text = (
            f"{min(lost / probability, 1.0):.1%} of the probability is of variants with no result, which count as "
            f"failures ({estimate.causes.most_common(1)[0][0]}). If they are none, set low and high."
        )
        texts.append(warning("variants with no result count as failures", text))
    if is_rough := not variation <= _TOO_ROUGH:
        texts.append(warning("the probability is rough", "The probability is rough, and may be too low; raise solves."))
    said = _said(texts, arch.variants((1.0 - sense * 1e-3) * points[:, :1]))
    return Reliability(
        arch.analysis.name,
        arch.target,
        "not_converged" if is_rough else "ok",
        arch.solves,
        probability,
        -sense * float(ndtri(rare)),
        variation,
        modes[0].beta_form,
        float(lost),
        modes[0].design_point,
        modes[0].importance,
        modes,
        **said,
    )
