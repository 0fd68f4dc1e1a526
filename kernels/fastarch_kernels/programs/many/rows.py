"""The limits that a search holds, as a square system in the basic unknowns. It is factorised afresh in each step."""

from ...core.jit import Table, apart, copy_record, inline, kernel
from ...core.packmath import TINY, broadcast_wide
from ...core.simd import NARROW, WIDE, fetch, ramp, store, where, wide
from ...geometry.table import COS, DEAD_MOMENT, SIN, X, Y
from ...sections.domain import PIN, Facet
from ...statics import per_redundant
from ...structure.blocks.tables import (
    CHAIN,
    DEAD,
    EMBANKMENT,
    FAR,
    HEIGHT,
    LIVE,
    NEAR,
    RATE,
    SWAY,
    TILT,
    VALUE,
    Blocks,
    Limit,
    chain_of,
    multiplier_of,
    redundant,
    spare_joints_of,
)
from ...structure.blocks.window import joints_within_reach, redundants_in_window, rings_in_window, struts_near
from ..goal import Goal


@inline
def reading(row: Limit, forces: Table, first: int) -> float:
    """Of its facet, from three rows of forces."""
    j = row.joint
    return row.moment * forces[first, j] + row.axial * forces[first + 1, j] + row.shear * forces[first + 2, j]


@inline
def weigh_loads(b: Blocks, i: int, goal: Goal) -> None:
    dead, live = reading(b.rows[i], b.loads, DEAD), reading(b.rows[i], b.loads, LIVE)
    slack = 0.0 if b.rows[i].code >= PIN else goal.slack_rate
    b.rows[i].on_multiplier = goal.dead_rate * dead + goal.live_rate * live + slack
    b.rows[i].fixed = goal.dead * dead + goal.live * live


@inline
def put_row(b: Blocks, i: int, j: int, facet: Facet, goal: Goal, span: float) -> None:
    t = b.sections
    row = b.rows[i]
    chain = int(b.unknowns[CHAIN, j])
    m, n, q = facet.moment, facet.axial, facet.shear
    reaction, thrust = per_redundant(m, n, q, t[X, j], t[Y, j], t[COS, j], t[SIN, j])
    reaction, thrust = reaction / span, thrust / span
    pitch = b.chains[chain + 1].origin - b.chains[chain].origin
    in_pier = 1.0 if j >= b.chains[chain].pier else 0.0
    on = row.on_redundants
    on[0], on[1], on[2] = m, reaction, thrust
    on[3] = -in_pier * m
    on[4] = in_pier * (m * pitch / span - reaction)
    on[5] = -in_pier * thrust
    row.moment, row.axial, row.shear = m, n, q
    row.limit = facet.limit
    row.joint = j
    row.chain = chain
    row.code = facet.code
    weigh_loads(b, i, goal)


@inline
def _joints_that_feel(b: Blocks, j: int) -> tuple[int, int]:
    """A load on the block that ends at joint j: the first, and the one past the last."""
    return (0, 0) if j == EMBANKMENT else (j, chain_of(b, j).stop)


@inline
def _per_push(row: Limit, near: tuple[int, int], far: tuple[int, int], height: float) -> float:
    j = row.joint
    ends = int((near[0] <= j) & (j < near[1])) - int((far[0] <= j) & (j < far[1]))
    return ends * (row.on_redundants[2] + row.on_redundants[0] * height)


@inline
def _per_redundant(b: Blocks, row: Limit, k: int) -> float:
    """With no branch, which would be hard to predict."""
    place = k - redundant(b, row.chain)
    return row.on_redundants[min(max(place, 0), 5)] * ((place >= 0) & (place < 6))


@inline
def coefficient(b: Blocks, i: int, k: int) -> float:
    """Of unknown k in row i."""
    u = b.unknowns
    if k < b.extent.joints:
        near, far = _joints_that_feel(b, int(u[NEAR, k])), _joints_that_feel(b, int(u[FAR, k]))
        return _per_push(b.rows[i], near, far, u[HEIGHT, k])
    return b.rows[i].on_multiplier if k == multiplier_of(b) else _per_redundant(b, b.rows[i], k)


@inline
def _weight_of(row: Limit, by_share: bool) -> float:
    return row.share if by_share else row.rotation


@inline
def _sum_push_rates(b: Blocks, count: int, by_share: bool) -> None:
    """A row feels the blocks of its chain up to its joint."""
    rows = b.rows
    u = b.unknowns
    for k in range(b.window.first_joint, b.window.stop_joint, WIDE):
        store(u, RATE, k, broadcast_wide(0.0))
    for i in range(count):
        weight = _weight_of(rows[i], by_share)
        if weight:
            sway, tilt = weight * rows[i].on_redundants[2], weight * rows[i].on_redundants[0]
            for k in range(b.chains[rows[i].chain].first, rows[i].joint + 1, WIDE):
                own = where(ramp(broadcast_wide(k)) > rows[i].joint, 0.0, sway + tilt * fetch(u, HEIGHT, wide(k)))
                store(u, RATE, k, fetch(u, RATE, wide(k)) + own)


@inline
def _sum_strut_rates(b: Blocks, count: int, by_share: bool) -> None:
    """The same, where some pushes act on other blocks too."""
    rows = b.rows
    u = b.unknowns
    first, stop = joints_within_reach(b)
    for j in range(first, stop, WIDE):
        store(u, SWAY, j, broadcast_wide(0.0))
        store(u, TILT, j, broadcast_wide(0.0))
    for i in range(count):
        weight = _weight_of(rows[i], by_share)
        if weight:
            sway, tilt = weight * rows[i].on_redundants[2], weight * rows[i].on_redundants[0]
            for j in range(b.chains[rows[i].chain].first, rows[i].joint + 1, WIDE):
                is_beyond = ramp(broadcast_wide(j)) > rows[i].joint
                store(u, SWAY, j, fetch(u, SWAY, wide(j)) + where(is_beyond, 0.0, sway))
                store(u, TILT, j, fetch(u, TILT, wide(j)) + where(is_beyond, 0.0, tilt))
    for k in range(b.window.first_joint, b.window.stop_joint, WIDE):
        store(u, RATE, k, fetch(u, SWAY, wide(k)) + fetch(u, TILT, wide(k)) * fetch(u, HEIGHT, wide(k)))
    for place in struts_near(b, 0):
        k, far, height = b.struts[place].unknown, b.struts[place].far, b.struts[place].height
        u[RATE, k] -= u[SWAY, far] + u[TILT, far] * height
    for chain in rings_in_window(b):
        for k in spare_joints_of(b, chain):
            near = int(u[NEAR, k])
            u[RATE, k] += u[SWAY, near] - u[SWAY, k] + (u[TILT, near] - u[TILT, k]) * u[HEIGHT, k]


@inline
def _add_rates(b: Blocks, first: int, weight: float, row: Limit, place: int) -> None:
    """Of the three redundants of one chain."""
    b.unknowns[RATE, first + place] += weight * row.on_redundants[place]
    b.unknowns[RATE, first + place + 1] += weight * row.on_redundants[place + 1]
    b.unknowns[RATE, first + place + 2] += weight * row.on_redundants[place + 2]


@apart
def sum_rows(b: Blocks, count: int, by_share: bool) -> None:
    """RATE: the first rows, each times its share or its rotation."""
    rows = b.rows
    u = b.unknowns
    multiplier = multiplier_of(b)
    if b.extent.struts:
        _sum_strut_rates(b, count, by_share)
    else:
        _sum_push_rates(b, count, by_share)
    for k in range(redundants_in_window(b).start, redundants_in_window(b).stop, NARROW):
        store(u, RATE, k, 0.0)
    on_multiplier = 0.0
    for i in range(count):
        weight = _weight_of(rows[i], by_share)
        if weight:
            first = redundant(b, rows[i].chain)
            _add_rates(b, first, weight, rows[i], 0)
            if rows[i].joint >= b.chains[rows[i].chain].pier:
                _add_rates(b, first, weight, rows[i], 3)
            on_multiplier += weight * rows[i].on_multiplier
    u[RATE, multiplier] = on_multiplier


@inline
def _swap(table: Table, i: int, other: int, width: int) -> None:
    for c in range(0, width, NARROW):
        own = fetch(table, i, c)
        store(table, i, c, fetch(table, other, c))
        store(table, other, c, own)


@inline
def _fill_matrix(b: Blocks, count: int) -> None:
    """As `coefficient` would. A row has only six redundants, so each is put in its column; or else in a spare one."""
    a = b.matrix
    rows, u = b.rows, b.unknowns
    spare = a.shape[1] - 1
    for k in redundants_in_window(b):
        b.columns[k] = spare
    for c in range(count):
        b.columns[b.basic[c]] = c
    for c in range(0, count, NARROW):
        for i in range(count):
            store(a, i, c, 0.0)
    for i in range(count):
        first, on = redundant(b, rows[i].chain), rows[i].on_redundants
        own = b.columns[first], b.columns[first + 1], b.columns[first + 2]
        beside = b.columns[first + 3], b.columns[first + 4], b.columns[first + 5]
        a[i, own[0]], a[i, own[1]], a[i, own[2]] = on[0], on[1], on[2]
        a[i, beside[0]], a[i, beside[1]], a[i, beside[2]] = on[3], on[4], on[5]
    for c in range(count):
        k = b.basic[c]
        if k == multiplier_of(b):
            for i in range(count):
                a[i, c] = rows[i].on_multiplier
        elif k < b.extent.joints:
            near, far = _joints_that_feel(b, int(u[NEAR, k])), _joints_that_feel(b, int(u[FAR, k]))
            for i in range(count):
                a[i, c] = _per_push(rows[i], near, far, u[HEIGHT, k])


@apart
def factorise(b: Blocks) -> bool:
    """L·U, with the rows themselves put in the order of their pivots. Zeros are skipped, so many spans cost little.

    The diagonal gets the reciprocals of the pivots.
    """
    a = b.matrix
    count = b.progress.held
    b.progress.has_rates = False
    _fill_matrix(b, count)
    for c in range(count):
        best, largest = c, abs(a[c, c])
        for i in range(c + 1, count):
            best = i if abs(a[i, c]) > largest else best
            largest = max(largest, abs(a[i, c]))
        if not largest > TINY:
            return False
        if best != c:
            _swap(a, c, best, count)
            copy_record(b.rows[c], b.rows[-1])
            copy_record(b.rows[best], b.rows[c])
            copy_record(b.rows[-1], b.rows[best])
        a[c, c] = per_pivot = 1.0 / a[c, c]
        for i in range(c + 1, count):
            if a[i, c]:
                a[i, c] = factor = a[i, c] * per_pivot
                for later in range(c + 1, count, NARROW):
                    store(a, i, later, fetch(a, i, later) - factor * fetch(a, c, later))
    return True


@inline
def renew_last_column(b: Blocks) -> None:
    """Of the factors, after the loads have changed. It is the multiplier's, and no pivot was chosen by it."""
    a = b.matrix
    last = b.progress.held - 1
    for i in range(last + 1):
        rest = b.rows[i].on_multiplier
        for c in range(i):
            rest -= a[i, c] * a[c, last]
        a[i, last] = rest if i < last else 1.0 / rest


@kernel
def close_residuals(b: Blocks) -> None:
    """Move the basic unknowns so that every row that is held is at its limit."""
    a = b.matrix
    rows = b.rows
    count = b.progress.held
    for i in range(count):
        rest = rows[i].residual
        for c in range(i):
            rest -= a[i, c] * rows[c].residual
        rows[i].residual = rest
    for i in range(count - 1, -1, -1):
        rest = rows[i].residual
        for c in range(i + 1, count):
            rest -= a[i, c] * rows[c].residual
        rows[i].residual = rest * a[i, i]
        b.unknowns[VALUE, b.basic[i]] += rows[i].residual


@kernel
def find_shares(b: Blocks) -> None:
    """SHARE comes with a coefficient for each basic unknown, and gets the mix of the rows that has those."""
    a = b.matrix
    rows = b.rows
    count = b.progress.held
    for c in range(count):
        rows[c].share = share = rows[c].share * a[c, c]
        if share:
            for later in range(c + 1, count):
                rows[later].share -= share * a[c, later]
    for i in range(count - 1, -1, -1):
        share = rows[i].share
        if share:
            for c in range(i):
                rows[c].share -= share * a[i, c]


@inline
def measure_residuals(b: Blocks, count: int, slack: float) -> None:
    for i in range(count):
        kept = 0.0 if b.rows[i].code >= PIN else slack
        b.rows[i].residual = b.rows[i].limit - kept - reading(b.rows[i], b.sections, DEAD_MOMENT)
