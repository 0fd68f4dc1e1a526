"""The limits that a search holds, as a square system in the basic unknowns. It is factorised afresh in each step."""

from ..arch.table import COS, DEAD_MOMENT, SIN, X, Y, pad
from ..core.jit import Table, inline, kernel
from ..core.simd import LANES, last, load, ramp, running_sum, spread, store, where
from ..programs.basis import Goal
from ..sections.domain import PIN, Facet
from .tables import (
    CHAIN,
    CHAINS,
    CODE,
    DEAD,
    EMBANKMENT,
    FACET,
    FAR,
    FAR_MOMENT,
    FAR_PUSH,
    FIRST,
    FIXED,
    HEIGHT,
    HELD,
    JOINT,
    JOINTS,
    LIMIT,
    LIVE,
    ON_MULTIPLIER,
    ON_NEXT,
    ON_OWN,
    ORIGIN,
    PIER,
    RATE,
    RESIDUAL,
    ROW_CHAIN,
    ROW_WIDTH,
    SHARE,
    STOP,
    STRUTS,
    SWAY,
    TILT,
    VALUE,
    Blocks,
    multiplier_of,
    redundant,
)


@inline
def _gather_far_ends(b: Blocks) -> None:
    u, joints = b.unknowns, int(b.facts[JOINTS])
    for j in range(0, joints, LANES):
        store(u, FAR_PUSH, j, 0.0)
        store(u, FAR_MOMENT, j, 0.0)
    for k in range(joints):
        far = int(u[FAR, k])
        if far != EMBANKMENT:
            u[FAR_PUSH, far] -= u[VALUE, k]
            u[FAR_MOMENT, far] -= u[VALUE, k] * u[HEIGHT, k]


@kernel
def find_forces(b: Blocks, span: float, dead: float, live: float) -> None:
    """In every joint, from the values of the unknowns."""
    t, u, loads, per_span = b.joints, b.unknowns, b.loads, 1.0 / span
    if b.facts[STRUTS]:
        _gather_far_ends(b)
    for chain in range(int(b.facts[CHAINS])):
        k, stop = redundant(b, chain), int(b.chains[STOP, chain])
        moment, lift, thrust = spread(u[VALUE, k]), u[VALUE, k + 1] * per_span, spread(u[VALUE, k + 2] * per_span)
        for j in range(int(b.chains[FIRST, chain]), stop, LANES):
            pushes, cosine, sine = load(u, VALUE, j), load(t, COS, j), load(t, SIN, j)
            moment = last(moment) + running_sum(pushes * load(u, HEIGHT, j) + load(u, FAR_MOMENT, j))
            thrust = last(thrust) + running_sum(pushes + load(u, FAR_PUSH, j)) * per_span
            own = (
                moment + lift * load(t, X, j) - thrust * load(t, Y, j),
                -lift * sine - thrust * cosine,
                lift * cosine - thrust * sine,
            )
            for part in range(3):
                applied = dead * load(loads, DEAD + part, j) + live * load(loads, LIVE + part, j)
                store(t, DEAD_MOMENT + part, j, own[part] + applied)
        pitch = b.chains[ORIGIN, chain + 1] - b.chains[ORIGIN, chain]
        for j in range(int(b.chains[PIER, chain]), stop):
            next_lift, next_thrust = u[VALUE, k + 4] * per_span, u[VALUE, k + 5] * per_span
            t[DEAD_MOMENT, j] -= u[VALUE, k + 3] + next_lift * (t[X, j] - pitch) - next_thrust * t[Y, j]
            t[DEAD_MOMENT + 1, j] -= next_lift
            t[DEAD_MOMENT + 2, j] -= next_thrust
    for row in range(DEAD_MOMENT, DEAD_MOMENT + 3):
        pad(t, row, int(b.facts[JOINTS]))


@inline
def reading(rows: Table, i: int, forces: Table, row: int) -> float:
    """Of a row's facet, from three rows of forces."""
    j = int(rows[i, JOINT])
    return (
        rows[i, FACET] * forces[row, j]
        + rows[i, FACET + 1] * forces[row + 1, j]
        + rows[i, FACET + 2] * forces[row + 2, j]
    )


@inline
def weigh_loads(b: Blocks, i: int, goal: Goal) -> None:
    dead, live = reading(b.rows, i, b.loads, DEAD), reading(b.rows, i, b.loads, LIVE)
    slack = 0.0 if b.rows[i, CODE] >= PIN else goal.slack_rate
    b.rows[i, ON_MULTIPLIER] = goal.dead_rate * dead + goal.live_rate * live + slack
    b.rows[i, FIXED] = goal.dead * dead + goal.live * live


@inline
def put_row(b: Blocks, i: int, j: int, facet: Facet, goal: Goal, span: float) -> None:
    t, row, chain = b.joints, b.rows[i], int(b.unknowns[CHAIN, j])
    m, n, q = facet.moment, facet.axial, facet.shear
    lift, thrust = (
        (m * t[X, j] - n * t[SIN, j] + q * t[COS, j]) / span,
        -(m * t[Y, j] + n * t[COS, j] + q * t[SIN, j]) / span,
    )
    pitch, in_pier = b.chains[ORIGIN, chain + 1] - b.chains[ORIGIN, chain], 1.0 if j >= b.chains[PIER, chain] else 0.0
    row[ON_OWN], row[ON_OWN + 1], row[ON_OWN + 2] = m, lift, thrust
    row[ON_NEXT], row[ON_NEXT + 1], row[ON_NEXT + 2] = (
        -in_pier * m,
        in_pier * (m * pitch / span - lift),
        -in_pier * thrust,
    )
    row[FACET], row[FACET + 1], row[FACET + 2], row[LIMIT] = m, n, q, facet.limit
    row[JOINT], row[ROW_CHAIN], row[CODE] = j, chain, facet.code
    weigh_loads(b, i, goal)


@inline
def _feels(b: Blocks, i: int, j: int) -> bool:
    """Whether row i feels a load on the block that ends at joint j."""
    return j != EMBANKMENT and j <= b.rows[i, JOINT] and b.unknowns[CHAIN, j] == b.rows[i, ROW_CHAIN]


@inline
def coefficient(b: Blocks, i: int, k: int) -> float:
    """Of unknown k in row i."""
    rows, u = b.rows, b.unknowns
    if k < b.facts[JOINTS]:
        ends = int(_feels(b, i, k)) - int(_feels(b, i, int(u[FAR, k])))
        return ends * (rows[i, ON_OWN + 2] + rows[i, ON_OWN] * u[HEIGHT, k])
    if k == multiplier_of(b):
        return rows[i, ON_MULTIPLIER]
    place = k - redundant(b, int(rows[i, ROW_CHAIN]))
    return rows[i, ON_OWN + place] if 0 <= place < 6 else 0.0


@inline
def _add_far_rates(b: Blocks, count: int, weights: int) -> None:
    """A row feels the blocks of its chain up to its joint, so their sway and tilt are sums from the right."""
    rows, u, joints = b.rows, b.unknowns, int(b.facts[JOINTS])
    for j in range(0, joints, LANES):
        store(u, SWAY, j, 0.0)
        store(u, TILT, j, 0.0)
    for i in range(count):
        u[SWAY, int(rows[i, JOINT])] += rows[i, weights] * rows[i, ON_OWN + 2]
        u[TILT, int(rows[i, JOINT])] += rows[i, weights] * rows[i, ON_OWN]
    for chain in range(int(b.facts[CHAINS])):
        sway = tilt = 0.0
        for j in range(int(b.chains[STOP, chain]) - 1, int(b.chains[FIRST, chain]) - 1, -1):
            u[SWAY, j] = sway = sway + u[SWAY, j]
            u[TILT, j] = tilt = tilt + u[TILT, j]
    for k in range(joints):
        far = int(u[FAR, k])
        if far != EMBANKMENT:
            u[RATE, k] -= u[SWAY, far] + u[TILT, far] * u[HEIGHT, k]


@kernel
def sum_rows(b: Blocks, count: int, weights: int) -> None:
    """RATE: the first rows, each times its column `weights`."""
    rows, u, multiplier = b.rows, b.unknowns, multiplier_of(b)
    for k in range(0, multiplier + 1, LANES):
        store(u, RATE, k, 0.0)
    for i in range(count):
        weight, chain = rows[i, weights], int(rows[i, ROW_CHAIN])
        if weight:
            level, per_height = weight * rows[i, ON_OWN + 2], weight * rows[i, ON_OWN]
            for k in range(int(b.chains[FIRST, chain]), int(rows[i, JOINT]) + 1, LANES):
                own = where(ramp(k) > rows[i, JOINT], 0.0, level + per_height * load(u, HEIGHT, k))
                store(u, RATE, k, load(u, RATE, k) + own)
            for place in range(6):
                u[RATE, redundant(b, chain) + place] += weight * rows[i, ON_OWN + place]
            u[RATE, multiplier] += weight * rows[i, ON_MULTIPLIER]
    if b.facts[STRUTS]:
        _add_far_rates(b, count, weights)


@inline
def copy_row(rows: Table, source: int, target: int) -> None:
    for column in range(0, ROW_WIDTH, LANES):
        store(rows, target, column, load(rows, source, column))


@inline
def _swap(table: Table, i: int, other: int, width: int) -> None:
    for c in range(0, width, LANES):
        own = load(table, i, c)
        store(table, i, c, load(table, other, c))
        store(table, other, c, own)


@inline
def _fill_column(b: Blocks, c: int, count: int) -> None:
    """As `coefficient` would, with its choices made once."""
    a, rows, k = b.matrix, b.rows, b.basic[c]
    if k < b.facts[JOINTS] or k == multiplier_of(b):
        for i in range(count):
            a[i, c] = coefficient(b, i, k)
        return
    chain = b.unknowns[CHAIN, k]
    part = k - redundant(b, int(chain))
    for i in range(count):
        behind = chain - rows[i, ROW_CHAIN]
        a[i, c] = rows[i, ON_OWN + part] if behind == 0.0 else rows[i, ON_NEXT + part] if behind == 1.0 else 0.0


@kernel
def factorise(b: Blocks) -> bool:
    """L·U, with the rows themselves put in the order of their pivots. Zeros are skipped, so many spans cost little."""
    a, count = b.matrix, int(b.facts[HELD])
    for c in range(count):
        _fill_column(b, c, count)
    for c in range(count):
        best = c
        for i in range(c + 1, count):
            best = i if abs(a[i, c]) > abs(a[best, c]) else best
        if not abs(a[best, c]) > 1e-300:
            return False
        if best != c:
            _swap(a, c, best, count)
            _swap(b.rows, c, best, ROW_WIDTH)
        for i in range(c + 1, count):
            if a[i, c]:
                a[i, c] = factor = a[i, c] / a[c, c]
                for later in range(c + 1, count, LANES):
                    store(a, i, later, load(a, i, later) - factor * load(a, c, later))
    return True


@kernel
def close_residuals(b: Blocks) -> None:
    """Move the basic unknowns so that every row that is held is at its limit."""
    a, rows, count = b.matrix, b.rows, int(b.facts[HELD])
    for i in range(count):
        rest = rows[i, RESIDUAL]
        for c in range(i):
            rest -= a[i, c] * rows[c, RESIDUAL]
        rows[i, RESIDUAL] = rest
    for i in range(count - 1, -1, -1):
        rest = rows[i, RESIDUAL]
        for c in range(i + 1, count):
            rest -= a[i, c] * rows[c, RESIDUAL]
        rows[i, RESIDUAL] = rest / a[i, i]
        b.unknowns[VALUE, b.basic[i]] += rows[i, RESIDUAL]


@kernel
def find_shares(b: Blocks) -> None:
    """SHARE comes with a coefficient for each basic unknown, and gets the mix of the rows that has those."""
    a, rows, count = b.matrix, b.rows, int(b.facts[HELD])
    for c in range(count):
        rows[c, SHARE] = share = rows[c, SHARE] / a[c, c]
        if share:
            for later in range(c + 1, count):
                rows[later, SHARE] -= share * a[c, later]
    for i in range(count - 1, -1, -1):
        share = rows[i, SHARE]
        if share:
            for c in range(i):
                rows[c, SHARE] -= share * a[i, c]


@inline
def measure_residuals(b: Blocks, count: int, slack: float) -> None:
    for i in range(count):
        kept = 0.0 if b.rows[i, CODE] >= PIN else slack
        b.rows[i, RESIDUAL] = b.rows[i, LIMIT] - kept - reading(b.rows, i, b.joints, DEAD_MOMENT)
