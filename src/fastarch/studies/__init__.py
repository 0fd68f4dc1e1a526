"""Questions that take many solves. Each works on any analysis that has a multiplier."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from .. import analyses
from ..analyses import Analysis
from ..errors import InputError
from ..model.model import Model
from ..notices import announce
from ..solving import analyse, checked, notices_of
from ..variants import Variants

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
    names = checked(model).replace(run=[name]).analysis.run if name else checked(model).analysis.run
    found = [(model.replace(run=[each.name]), each) for each in map(analyses.named, names) if each.has_multiplier]
    if not found:
        raise InputError(
            f"analysis.run: {', '.join(names)} has no multiplier to study; name one that has, such as collapse"
        )
    return found


def notices_at(variants: Variants, analysis: Analysis) -> dict[str, int]:
    return notices_of(variants, analysis.name, analyse(variants, analysis.name).get("warning"))


def studied(model: Model, name: str | None) -> tuple[Model, Analysis]:
    """The first of the candidates, with its notices given."""
    alone, analysis = candidates(model, name)[0]
    announce([notices_at(Variants(alone), analysis)])
    return alone, analysis
