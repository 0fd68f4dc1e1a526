"""Room for what the kernels answer. It starts as NaN, which stays wherever they have nothing to say."""

from typing import Any

import numpy as np

from fastarch_kernels.analyses.details import Details, SectionDetail, SupportForce
from fastarch_kernels.core.records import layout_of
from fastarch_kernels.core.variant import INVALID
from fastarch_kernels.structure.blocks.tables import Limit
from fastarch_kernels.structure.frame.tables import Bar
from fastarch_kernels.structure.hinges import Hinge
from fastarch_kernels.structure.lane import Run

from ..batch.columns import STATUSES, Labels
from . import Floats


def new_records(kind: type, count: int) -> Any:
    return np.full(count * layout_of(kind).itemsize // 8, np.nan).view(layout_of(kind))


def written(records: Any, field: str) -> Any:
    """The first of a list, up to one that has no value of this field."""
    return records[: np.argmax(np.append(np.isnan(records[field]), True))]


def fields_in(records: Any) -> dict[str, Floats]:
    """Each as a column of its own, those of a record within too."""
    found: dict[str, Floats] = {}
    for name in records.dtype.names:
        found |= fields_in(records[name]) if records.dtype[name].names else {name: records[name].copy()}
    return found


def status_labels(statuses: Floats) -> Labels:
    """A variant that a kernel has passed over is invalid."""
    return Labels(np.nan_to_num(statuses, nan=INVALID).astype(np.int8), STATUSES)


def new_details(sections: int, held: int = 4, effect_rows: int = 0) -> Details:
    """For one variant with at most so many sections, of whose limits a search holds at most so many."""
    return Details(
        sections=new_records(SectionDetail, sections),
        hinges=new_records(Hinge, held),
        runs=new_records(Run, sections),
        road=np.full(2, np.nan),
        effects=np.full((effect_rows, sections), np.nan),
        rows=new_records(Limit, held),
        basic=np.zeros(held, np.int64),
        bars=new_records(Bar, held),
        supports=new_records(SupportForce, 4),
    )


NO_DETAILS = new_details(0, 0)
