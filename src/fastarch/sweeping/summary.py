"""How far a folder has got, and what its rows found."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from .. import analyses
from ..batch.notices import counted_notice, log, warnings_in
from ..showing.grids import Brief, Grid, shown
from ..solving.model import Model, flat_of
from .folder import Folder, part_name
from .labels import naming_labels
from .manifest import model_of
from .part import Done, tallies_in, whole_part
from .tally import Tally


@dataclass(frozen=True)
class Probability:
    """An estimate with its 95 % Wilson interval, from the `samples` that have a result.

    If some are `left_out` for having none, `counted_as_failures` is the probability with them as failures.
    """

    estimate: float
    low: float
    high: float
    samples: int
    left_out: int = 0
    counted_as_failures: "Probability | None" = None

    @property
    def warning(self) -> str | None:
        if not (worst := self.counted_as_failures):
            return None
        return (
            f"{self.left_out:,} of {worst.samples:,} samples have no result, as they are invalid or did not converge. "
            f"The probability of failure is {self.estimate:.4g} without them, and {worst.estimate:.4g} with them "
            f"counted as failures (95 % interval {worst.low:.4g} to {worst.high:.4g})."
        )


def _wilson(failures: int, n: int) -> Probability:
    z, p = 1.959963984540054, failures / n
    centre, reach = p + z * z / (2 * n), z * math.sqrt(p * (1 - p) / n + z * z / (4 * n * n))
    low, high = (min(max(end / (1 + z * z / n), 0.0), 1.0) for end in (centre - reach, centre + reach))
    return Probability(p, min(low, p), max(high, p), n)


@dataclass
class Summary(Brief):
    """Counts are of variants. After one shard, they cover that shard."""

    variants: int
    sampled: bool
    done: int = 0
    solved: int = 0  # by this call
    damaged_parts: int = 0
    analyses: dict[str, Tally] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict, compare=False)  # of the parameters
    has_distribution: bool = True  # if not, the share of a sampled design that fails is no probability of failure

    def described(self, row: dict[str, Any]) -> str:
        """The weakest or the strongest variant, in words."""
        place = (
            f"{key} {shown(value)} {self.units.get(key, '')}".strip()
            for key, value in row.items()
            if key != "multiplier"
        )
        return f"multiplier {shown(row['multiplier'])}: {', '.join([*self._name_of(row['variant']), *place])}"

    def _name_of(self, variant: int) -> list[str]:
        return [shown(tally.names[variant]) for tally in self.analyses.values() if variant in tally.names][:1]

    def fallen(self, analysis: str) -> str | None:
        """The variants that fail under their dead load, in words. They are weaker than any that has a multiplier."""
        tally = self.analyses[analysis]
        if not (count := tally.statuses.get("fails_under_dead_load")):
            return None
        named = [", ".join([*self._name_of(variant), f"variant {variant}"]) for variant in tally.fallen]
        more = [f"and {count - len(named):,} more"] if 0 < len(named) < count else []
        which = f": {'; '.join([*named, *more])}" if named else ""
        return f"{count:,} {'fails under its' if count == 1 else 'fail under their'} dead load{which}"

    def ends(self, analysis: str) -> list[tuple[str, str]]:
        """From the worst variants to the strongest, each with its heading."""
        tally = self.analyses[analysis]
        rows = {"weakest": tally.weakest, "strongest": tally.strongest}
        ends = [(heading, self.described(row)) for heading, row in rows.items() if row]
        return [("failing", fallen), *ends] if (fallen := self.fallen(analysis)) else ends

    def _brief(self) -> Iterator[tuple[str, list[Grid]]]:
        yield f"{self.done:,} of {self.variants:,} variants are done", []
        for name, tally in self.analyses.items():
            rows = [(status, f"{count:,}") for status, count in tally.statuses.items()]
            yield name, [Grid((), [(*row, "") for row in (*rows, *self.ends(name))])]
        yield from ((text, []) for text in self._warnings())
        yield from ((line, []) for line in self.notice_lines())

    def notice_lines(self) -> list[str]:
        return [counted_notice(text, count) for text, count in self.notices.items()]

    @property
    def warnings(self) -> dict[str, int]:
        """Those of the notices which say that results may be too high."""
        return {text: self.notices[text] for text in warnings_in(self.notices)}

    @property
    def missing(self) -> int:
        return self.variants - self.done

    @property
    def notices(self) -> dict[str, int]:
        """What the run had to say, with the count of variants that each notice is about."""
        return {text: count for tally in self.analyses.values() for text, count in tally.notices.items()}

    def add(self, done: Done) -> None:
        self.done += done.rows
        self.solved += done.rows - done.kept
        self.damaged_parts += done.was_damaged
        for name, tally in done.tallies.items():
            self.analyses[name] = self.analyses.get(name, Tally()) + tally

    def failure_probability(self, analysis: str | None = None) -> Probability | None:
        """That λ < 1 or the dead load does not stand. None unless the design is sampled."""
        name = analysis or next((name for name in self.analyses if analyses.named(name).has_multiplier), "")
        if not self.sampled or name not in self.analyses or not analyses.named(name).has_multiplier:
            return None
        tally = self.analyses[name]
        left_out = sum(tally.statuses.get(status, 0) for status in ("invalid", "not_converged"))
        n = sum(tally.statuses.values()) - left_out - tally.statuses.get("excluded", 0)
        if not n:
            return None
        worst = _wilson(tally.below_one + left_out, n + left_out) if left_out else None
        return replace(_wilson(tally.below_one, n), left_out=left_out, counted_as_failures=worst)

    def shown_probability(self, analysis: str) -> Probability | None:
        return self.failure_probability(analysis) if self.has_distribution else None

    def _warnings(self) -> Iterator[str]:
        for name in self.analyses:
            if (chance := self.shown_probability(name)) and chance.warning:
                yield f"In the {name} analysis, {chance.warning}"

    def warn_of_samples_left_out(self) -> None:
        for text in self._warnings():
            log.warning("%s", text)


def new_summary(model: Model, manifest: dict[str, Any], variants: int) -> Summary:
    is_sampled = manifest["design"].get("kind") in ("random", "lhs", "sobol")
    has_distribution = bool(is_sampled and model.sweep and model.sweep.has_distribution)
    return Summary(variants, is_sampled, units=flat_of(model).units(model.units), has_distribution=has_distribution)


def read_parts(folder: Folder, manifest: dict[str, Any]) -> Iterator[Any | None]:
    """Each part that is there, in order, as a ParquetFile; None for one that is damaged."""
    for index in sorted(folder.parts()):
        if (content := folder.read(part_name(index))) is not None:
            yield whole_part(content, manifest["id"], index)


def shared_columns(folder: Folder, manifest: dict[str, Any]) -> list[Any]:
    """The Arrow fields that every part has. One that an earlier release began may have gained some since."""
    shared: Any = None
    for part in filter(None, read_parts(folder, manifest)):
        shared = [field for field in shared or part.schema_arrow if field.name in part.schema_arrow.names]
    return shared or []


def status(folder: str | os.PathLike[str]) -> Summary:
    """Check every part of a result folder against its checksum, and count its rows. The folder is not changed.

    Args:
        folder: A path or an fsspec URL that `sweep` wrote to.

    Returns:
        The same summary as `sweep`.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> summary = fastarch.sweep(model, "results")
    >>> fastarch.status("results").missing
    0
    """
    place = Folder.at(folder)
    manifest = place.manifest()
    model = model_of(place, manifest)
    summary = new_summary(model, manifest, manifest["variants"])
    for part in read_parts(place, manifest):
        if part is None:
            summary.damaged_parts += 1
        else:
            summary.add(Done(part.metadata.num_rows, tallies_in(part, naming_labels(manifest)), part.metadata.num_rows))
    return summary
