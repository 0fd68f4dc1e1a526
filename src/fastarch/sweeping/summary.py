"""How far a folder has got, and what its rows found."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import analyses
from ..showing.grids import Brief, Grid, shown
from ..solving.model import flat_of
from .folder import Folder, part_name
from .manifest import model_of
from .part import Done, tallies_in, whole_part
from .tally import Tally


@dataclass(frozen=True)
class Probability:
    """An estimate with its 95 % Wilson interval, from the `samples` that were valid and converged."""

    estimate: float
    low: float
    high: float
    samples: int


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

    def described(self, row: dict[str, Any]) -> str:
        """The weakest or the strongest variant, in words."""
        place = (
            f"{key} {shown(value)} {self.units.get(key, '')}".strip()
            for key, value in row.items()
            if key != "multiplier"
        )
        return f"multiplier {shown(row['multiplier'])}: {', '.join(place)}"

    def _brief(self) -> Iterator[tuple[str, list[Grid]]]:
        yield f"{self.done:,} of {self.variants:,} variants are done", []
        for name, tally in self.analyses.items():
            ends = {"weakest": tally.weakest, "strongest": tally.strongest}
            rows = [(status, f"{count:,}", "") for status, count in tally.statuses.items()]
            yield name, [Grid((), [*rows, *((label, self.described(row), "") for label, row in ends.items() if row)])]
        yield from ((f"Notice, for {count:,} variants: {text}", []) for text, count in self.notices.items())

    @property
    def missing(self) -> int:
        return self.variants - self.done

    @property
    def notices(self) -> dict[str, int]:
        """What the run had to say, with the count of variants that each notice is about."""
        return {text: count for tally in self.analyses.values() for text, count in tally.notices.items()}

    def add(self, done: Done) -> None:
        self.done += done.rows
        self.solved += done.rows * (done.how != "kept")
        self.damaged_parts += done.how == "redone"
        for name, tally in done.tallies.items():
            self.analyses[name] = self.analyses.get(name, Tally()) + tally

    def failure_probability(self, analysis: str | None = None) -> Probability | None:
        """That λ < 1 or the dead load does not stand. None unless the design is sampled."""
        name = analysis or next((name for name in self.analyses if analyses.named(name).has_multiplier), "")
        if not self.sampled or name not in self.analyses or not analyses.named(name).has_multiplier:
            return None
        tally = self.analyses[name]
        n = sum(count for status, count in tally.statuses.items() if status not in ("invalid", "not_converged"))
        if not n:
            return None
        z, p = 1.959963984540054, tally.below_one / n
        centre, reach = p + z * z / (2 * n), z * math.sqrt(p * (1 - p) / n + z * z / (4 * n * n))
        low, high = (min(max(end / (1 + z * z / n), 0.0), 1.0) for end in (centre - reach, centre + reach))
        return Probability(p, min(low, p), max(high, p), n)


def is_sampled(manifest: dict[str, Any]) -> bool:
    return manifest["design"].get("kind") in ("random", "lhs", "sobol")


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
    summary = Summary(manifest["variants"], is_sampled(manifest), units=flat_of(model).units(model.units))
    for part in read_parts(place, manifest):
        if part is None:
            summary.damaged_parts += 1
        else:
            summary.add(Done(part.metadata.num_rows, tallies_in(part), "kept"))
    return summary
