"""Shed the rows that are no part of the mechanism, with as many basic unknowns. Those keep their values."""

from ..core.jit import apart, inline, kernel
from ..sections.domain import PIN
from .rows import coefficient, copy_row, factorise, find_shares
from .tables import CODE, HELD, HIGH, IS_BASIC, JOINTS, LOW, ROTATION, SHARE, VALUE, Blocks

STILL = 1e-9  # of the largest rotation: a hinge that turns less is no part of the mechanism


@inline
def _keep_turning_rows(b: Blocks) -> int:
    rows, held, largest, kept = b.rows, int(b.facts[HELD]), 0.0, 0
    for i in range(held):
        largest = max(largest, abs(rows[i, ROTATION]))
    for i in range(held):
        if rows[i, CODE] >= PIN or (rows[i, ROTATION] > STILL * largest and largest > 1e-6):
            copy_row(rows, i, kept)
            kept += 1
    return kept


@apart
def prune(b: Blocks, objective: int) -> bool:
    """Elimination picks an unknown for each row that stays, the objective first. False if the rows are singular."""
    a, u, held, kept = b.matrix, b.unknowns, int(b.facts[HELD]), _keep_turning_rows(b)
    waiting = objective if u[IS_BASIC, objective] else -1
    for c in range(held):
        u[IS_BASIC, b.basic[c]] = 0.0
        for i in range(kept):
            a[i, c] = coefficient(b, i, b.basic[c])
    for _ in range(kept):
        row, column, largest = 0, 0, 0.0
        for c in range(held):
            k = b.basic[c]
            liking = 0.0 if u[IS_BASIC, k] or 0 <= waiting != k else 1.0 if k >= b.facts[JOINTS] else 1e-3
            if liking:
                for i in range(kept):
                    row, column, largest = (
                        (i, c, liking * abs(a[i, c])) if liking * abs(a[i, c]) > largest else (row, column, largest)
                    )
        u[IS_BASIC, b.basic[column]], waiting = 1.0, -1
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
        b.basic[count], count = k, count + int(u[IS_BASIC, k])
        u[VALUE, k] = u[VALUE, k] if u[IS_BASIC, k] else min(max(u[VALUE, k], u[LOW, k]), u[HIGH, k])
    b.facts[HELD] = kept
    return count == kept and factorise(b)


@kernel
def renew_rotations(b: Blocks, objective: int) -> bool:
    """From the rows alone, and so free of the nudges. False, with nothing changed, if a hinge would turn backward."""
    rows, held, largest = b.rows, int(b.facts[HELD]), 0.0
    for c in range(held):
        rows[c, SHARE] = b.basic[c] == objective
    find_shares(b)
    for i in range(held):
        largest = max(largest, abs(rows[i, SHARE]))
    for i in range(held):
        if rows[i, CODE] < PIN and not rows[i, SHARE] >= -1e-13 * largest:
            return False
    for i in range(held):
        rows[i, ROTATION] = rows[i, SHARE] if rows[i, CODE] >= PIN else max(rows[i, SHARE], 0.0)
    return True
