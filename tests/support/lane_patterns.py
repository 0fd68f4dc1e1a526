"""Every pattern of a lane, as patches that know nothing of the searches."""

import itertools

import numpy as np

import fastarch
import reference
from arches import edited
from relations import segment_ends


def every_pattern(model, lane, gap=(np.inf, np.inf), **more):
    """The 2ⁿ patterns, a row each with a 1 for each loaded segment; and their results. None loads the gap."""
    arch = model.arch
    if model.fill:
        ends = segment_ends(model.model_dump(exclude_none=True))
    else:
        ends = np.sort(np.clip(reference.curve(arch)(np.linspace(0, 1, arch.segments + 1))[0].real, 0, arch.span))
        ends = ends.round(12).clip(0, arch.span)
    has_width = np.diff(ends) > 0  # the haunches of a horseshoe carry no lane
    patterns = np.zeros((2 ** has_width.sum(), has_width.size))
    patterns[:, has_width] = list(itertools.product((0, 1), repeat=has_width.sum()))
    patches, given = [], {}
    for k in np.flatnonzero(has_width):
        for start, stop in ((ends[k], min(ends[k + 1], gap[0])), (max(ends[k], gap[1]), ends[k + 1])):
            if start < stop:
                patches.append({"name": (name := f"s{len(patches)}"), "start": start, "stop": stop})
                given[f"{name}_vertical"] = lane * patterns[:, k, None]
    return patterns, fastarch.solve_many(edited(model, loads={"patch": patches, "lane": 0}), **given, **more)
