"""The greatest deflections of the gross section, under the loads as they are given."""

from ...core.jit import Table, apart
from ...core.variant import Variant
from ...elastic.deflection import DEAD_CURVE, MOST_DOWN, MOST_UP, find_deflections
from ...elastic.envelopes import Work
from ...elastic.flexibility import flexibility_of, lay_out_fine
from ...elastic.influence import START_X, trace_influence
from ...structure.loading import given_placing
from .results import Deflection, ServiceResult


@apart
def check_deflections(v: Variant, points: Table, work: Work, result: ServiceResult, details: list[Deflection]) -> None:
    lines = work.lines
    fine = lay_out_fine(v, given_placing(v), points, work.fine, False)
    flexibility = flexibility_of(v, work.fine, fine, 1.0)
    intervals = trace_influence(v, work.fine, fine, flexibility, lines)
    stride = find_deflections(v, points, work.fine, fine, flexibility, lines, intervals)
    write_deflections(lines, intervals, stride, result, details)


@apart
def write_deflections(
    lines: Table, intervals: int, stride: int, result: ServiceResult, details: list[Deflection]
) -> None:
    result.deflection = result.deflection_x = result.deflection_live = 0.0
    for k in range(0, intervals, stride):
        for end in (MOST_DOWN, MOST_UP):
            whole = lines[DEAD_CURVE, k] + lines[end, k]
            if abs(whole) > abs(result.deflection):
                result.deflection = whole
                result.deflection_x = lines[START_X, k]
            if abs(lines[end, k]) > abs(result.deflection_live):
                result.deflection_live = lines[end, k]
    if len(details):
        for number, start in enumerate(range(0, intervals + stride, stride)):
            k = min(start, intervals)
            own = details[number]
            own.x = lines[START_X, k]
            own.dead = lines[DEAD_CURVE, k]
            own.least, own.greatest = own.dead + lines[MOST_UP, k], own.dead + lines[MOST_DOWN, k]
