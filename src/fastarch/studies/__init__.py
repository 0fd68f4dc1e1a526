"""Questions that take many solves. Each works on any analysis that has a multiplier."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from .. import analyses
from ..analyses import Analysis
from ..batch.notices import announce
from ..batch.variants import Variants as Variants
from ..solving.function import with_multiplier
from ..solving.model import Model, variants_of
from ..solving.running import analyse as analyse
from ..solving.running import notices_at
from ..solving.running import notices_of as notices_of

Step = TypeVar("Step")
Progress = Callable[[int, int], None] | None  # called with how many steps are done, and how many there are


def counting(steps: Sequence[Step], progress: Progress) -> Iterator[Step]:
    for done, step in enumerate(steps):
        if progress:
            progress(done, len(steps))
        yield step
    if progress:
        progress(len(steps), len(steps))


def candidates(model: Model, name: str | None) -> list[tuple[Model, Analysis]]:
    """The analysis that is named, or else each of the model's with a multiplier; and the model that runs it alone."""
    return [(alone, analyses.named(alone.analysis.run[0])) for alone in with_multiplier(model, name)]


def studied(model: Model, name: str | None) -> tuple[Model, Analysis]:
    """The first of the candidates, with its notices given."""
    alone, analysis = candidates(model, name)[0]
    announce([notices_at(variants_of(alone), analysis.name)])
    return alone, analysis
