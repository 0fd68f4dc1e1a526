"""Shed the rows that are no part of the mechanism, with as many basic unknowns. Those keep their values."""

from ...core.jit import apart, copy_record, inline, kernel
from ...sections.domain import PIN
from ...structure.blocks.tables import HIGH, IS_BASIC, LOW, VALUE, Blocks
from .rows import coefficient, factorise, find_shares

STILL = 1e-9  # of the largest rotation: a hinge that turns less is no part of the mechanism
_NUDGES = 1e-6  # if no rotation is larger, all are only nudges
_PUSH_DISLIKED = 1e-3  # as a pivot, beside a redundant, which has no bounds to break
_BACKWARD = 1e-13  # of the largest rotation: a hinge that turns back by less stands still


@inline
def _keep_turning_rows(b: Blocks) -> int:
    rows = b.rows
    held = b.progress.held
    largest = 0.0
    kept = 0
    for i in range(held):
        largest = max(largest, abs(rows[i].rotation))
    for i in range(held):
        if rows[i].code >= PIN or (rows[i].rotation > STILL * largest and largest > _NUDGES):
            copy_record(rows[i], rows[kept])
            kept += 1
    return kept


@apart
def prune(b: Blocks, objective: int) -> bool:
    """Elimination picks an unknown for each row that stays, the objective first. False if the rows are singular."""
    a = b.matrix
    u = b.unknowns
    held = b.progress.held
    kept = _keep_turning_rows(b)
    waiting = objective if u[IS_BASIC, objective] else -1
    for c in range(held):
        u[IS_BASIC, b.basic[c]] = 0.0
        for i in range(kept):
            a[i, c] = coefficient(b, i, b.basic[c])
    for _ in range(kept):
        row = 0
        column = 0
        largest = 0.0
        for c in range(held):
            k = b.basic[c]
            liking = 0.0 if u[IS_BASIC, k] or 0 <= waiting != k else 1.0 if k >= b.extent.joints else _PUSH_DISLIKED
            if liking:
                for i in range(kept):
                    row, column, largest = (
                        (i, c, liking * abs(a[i, c])) if liking * abs(a[i, c]) > largest else (row, column, largest)
                    )
        u[IS_BASIC, b.basic[column]] = 1.0
        waiting = -1
        for i in range(kept):
            factor = a[i, column] / a[row, column]
            if factor and i != row:
                for c in range(held):
                    a[i, c] -= factor * a[row, c]
        for c in range(held):
            a[row, c] = 0.0
    count = 0
    for c in range(held):
        k = b.basic[c]
        b.basic[count] = k
        count += int(u[IS_BASIC, k])
        u[VALUE, k] = u[VALUE, k] if u[IS_BASIC, k] else min(max(u[VALUE, k], u[LOW, k]), u[HIGH, k])
    b.progress.held = kept
    return count == kept and factorise(b)


@kernel
def renew_rotations(b: Blocks, objective: int) -> bool:
    """From the rows alone, and so free of the nudges. False, with nothing changed, if a hinge would turn backward."""
    rows = b.rows
    held = b.progress.held
    largest = 0.0
    for c in range(held):
        rows[c].share = b.basic[c] == objective
    find_shares(b)
    for i in range(held):
        largest = max(largest, abs(rows[i].share))
    for i in range(held):
        if rows[i].code < PIN and not rows[i].share >= -_BACKWARD * largest:
            return False
    for i in range(held):
        rows[i].rotation = rows[i].share if rows[i].code >= PIN else max(rows[i].share, 0.0)
    return True
