"""Questions that take many solves. Each works on any analysis that has a multiplier."""

from .. import analyses
from ..analyses import Analysis
from ..errors import InputError
from ..model.model import Model
from ..solving import checked


def studied(model: Model, name: str | None) -> tuple[Model, Analysis]:
    """The analysis that is named, or else the model's first with a multiplier; and the model that runs it alone."""
    names = model.replace(run=[name]).analysis.run if name else model.analysis.run
    for analysis in map(analyses.named, names):
        if analysis.has_multiplier:
            return checked(model.replace(run=[analysis.name])), analysis
    raise InputError(
        f"analysis.run: {', '.join(names)} has no multiplier to study; name one that has, such as collapse"
    )
