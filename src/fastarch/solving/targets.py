"""The multiplier that an analysis must reach. Where only some load cases have one, the others must reach 1."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..analyses import Analysis
from ..batch.variants import Variants
from ..model.faults import present, varies


def has_target(loadings: Iterable[Variants], analysis: Analysis) -> bool:
    """Whether any variant may have one."""
    targets = (analysis.target(own.v) for own in loadings)
    return analysis.takes_target and any(varies(target) or present(target) for target in targets)


def target_of(variants: Variants, analysis: Analysis) -> Any:
    return np.nan_to_num(analysis.target(variants.v), nan=1.0)


def reaches_target(variants: Variants, analysis: Analysis, columns: Any) -> Any:
    return analysis.carried(variants.v, columns) >= target_of(variants, analysis)
