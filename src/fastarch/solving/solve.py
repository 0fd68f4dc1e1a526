"""Run the analyses of one model."""

from functools import partial
from typing import Any

from .. import analyses
from ..batch.interrupts import interruptible
from ..batch.notices import announce
from ..batch.survey.axis import Survey
from .model import Model, variants_of
from .plain import plain
from .running import notices_of


class Result(dict[str, Any]):
    """The result of each analysis that ran, as an attribute or by its name.

    `notices` holds what the run had to say of each analysis, and `survey` how a surveyed axis fits its points.
    """

    notices: dict[str, list[str]]
    survey: Survey | None = None

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"{name!r} did not run; this result has: {', '.join(self)}")
        return self[name]

    def to_dict(self) -> dict[str, Any]:
        """Plain values that `json.dumps` takes, with None for what is not finite."""
        survey = {"survey": plain(self.survey)} if self.survey else {}
        said = vars(self).get("notices", {})
        return {name: plain(result) | {"notices": said.get(name, [])} | survey for name, result in self.items()}


def solve(model: Model) -> Result:
    """Run the analyses that `model.analysis.run` names.

    Args:
        model: From `load`, or built in Python.

    Returns:
        The result of each analysis, as an attribute or by its name, in the model's units. `to_dict()` gives the JSON,
        and `notices` what the run had to say.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> collapse = fastarch.solve(model).collapse
    >>> collapse.status, round(collapse.lower, 4), round(collapse.upper, 4)
    ('ok', 6.4659, 6.4659)
    """
    variants, result = variants_of(model), Result()
    for analysis in map(analyses.named, model.analysis.run):
        result[analysis.name] = interruptible(partial(analysis.result, variants), analysis.cost(variants))
    said = {name: notices_of(variants, name, getattr(each, "warning", None)) for name, each in result.items()}
    result.notices, result.survey = {name: list(texts) for name, texts in said.items()}, variants.flat.survey
    announce(said.values())
    return result
