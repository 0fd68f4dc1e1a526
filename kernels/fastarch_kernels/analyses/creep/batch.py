"""Creep of a batch of variants. `out` has a row for each, filled with NaN. A history is for a batch of one."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, entry, inline
from ...core.variant import STAGES
from .arch import follow_arch
from .cases import follow_case, follow_stages
from .erection import QUANTITIES, RESULTS
from .integrator import MOST, NOW, System, clear, reading
from .props import follow_props

FINAL_RATIO, PEAK, PEAK_TIME, DETAILS = range(4)
ROWS = DETAILS + RESULTS + MOST


@inline
def _reset(system: System) -> None:
    for table in (system.ageing, system.steady, system.probes, system.states):
        clear(table, 0.0)
    clear(system.peaks, math.nan)


@inline
def _finish(system: System, probe: int, final: float, row: Array) -> None:
    row[FINAL_RATIO] = final
    row[PEAK] = system.peaks[probe, 0]
    row[PEAK_TIME] = system.peaks[probe, 1]


@entry
def creep_sections(batch: Batch, system: System, out: Table) -> None:
    """The details of stages are each part's final ratio, then each part's peak. Their own ratio is the last part's.

    That of a stiffened vault is its deck's final ratio.
    """
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            row = out[index]
            _reset(system)
            if v.creep.case != STAGES:
                _finish(system, 0, follow_case(v, system), row)
                row[DETAILS] = system.states[NOW, 1]
            elif follow_stages(v, system):
                parts = int(v.creep.stage_count)
                for k in range(parts):
                    row[DETAILS + k] = reading(system, parts, k, NOW)
                    row[DETAILS + parts + k] = system.peaks[k, 0]
                _finish(system, parts - 1, row[DETAILS + parts - 1], row)


@entry
def creep_arches(batch: Batch, t: Table, system: System, out: Table) -> None:
    """The details are the arch's results, then the peak of each quantity."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            row = out[index]
            _reset(system)
            _finish(system, 0, follow_arch(select(batch, index), batch.points, t, system, row[DETAILS:]), row)
            for k in range(len(QUANTITIES)):
                row[DETAILS + RESULTS + k] = system.peaks[1 + k, 0]


@entry
def creep_props(batch: Batch, t: Table, lines: Table, props: Table, system: System, out: Table) -> None:
    """The details are each prop's first reaction, then each final one."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            row = out[index]
            _reset(system)
            _finish(
                system, 0, follow_props(select(batch, index), batch.points, t, lines, props, system, row[DETAILS:]), row
            )
