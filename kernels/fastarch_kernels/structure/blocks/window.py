"""The *window*: the chains of a long viaduct that a search has to look at, while traffic loads only a few.

Outside it there is no live load, and every unknown has its value of the interior point. An unknown acts only on chains
within the bridge's *reach* of its own, and those that near the window's edge keep their interior values too. So every
joint outside has its forces under the dead load, and holds. The window grows when a hinge forms near its edge.
"""

from ...core.jit import inline, kernel
from .tables import (
    CHAIN,
    EMBANKMENT,
    FAR,
    INTERIOR,
    IS_BASIC,
    LIVE,
    REDUCED_COST,
    VALUE,
    Blocks,
    multiplier_of,
    redundant,
)


@inline
def joints_between(b: Blocks, first: int, stop: int) -> tuple[int, int]:
    """The first joint of these chains, as far as they exist, and the one past their last."""
    return b.chains[max(first, 0)].first, b.chains[min(stop, b.extent.chains) - 1].stop


@inline
def _set_window(b: Blocks, first: int, stop: int) -> None:
    window = b.window
    window.first_chain, window.stop_chain = max(first, 0), min(stop, b.extent.chains)
    window.first_joint, window.stop_joint = joints_between(b, first, stop)


@inline
def open_window(b: Blocks) -> None:
    """On the whole bridge."""
    window = b.window
    window.is_narrow = window.reach = window.first_placed = 0
    window.stop_placed = b.extent.chains
    _set_window(b, 0, b.extent.chains)


@inline
def let_window_follow(b: Blocks) -> None:
    """A pier ties its neighbours together. A layer of fill may pass over a low span, and so reach further."""
    u = b.unknowns
    b.window.is_narrow = b.window.reach = 1
    for k in range(b.extent.joints):
        if u[FAR, k] != EMBANKMENT:
            b.window.reach = max(b.window.reach, int(abs(u[CHAIN, int(u[FAR, k])] - u[CHAIN, k])))


@inline
def chains_in_window(b: Blocks) -> range:
    return range(b.window.first_chain, b.window.stop_chain)


@inline
def rings_in_window(b: Blocks) -> range:
    """Its chains, but for the left buttress."""
    return range(max(b.window.first_chain, 1), b.window.stop_chain)


@inline
def joints_within_reach(b: Blocks) -> tuple[int, int]:
    """Of the window."""
    return joints_between(b, b.window.first_chain - b.window.reach, b.window.stop_chain + b.window.reach)


@inline
def struts_near(b: Blocks, reach: int) -> range:
    """The places in their list of those of the window, and of so many chains to either side."""
    first, stop = max(b.window.first_chain - reach, 0), min(b.window.stop_chain + reach, b.extent.chains)
    return range(b.chains[first].first_strut, b.chains[stop].first_strut)


@inline
def redundants_in_window(b: Blocks) -> range:
    """With those of the next chain, which the last pier feels."""
    return range(redundant(b, b.window.first_chain), redundant(b, b.window.stop_chain + 1))


@inline
def free_places(b: Blocks) -> range:
    """For `free_unknown`."""
    return range(redundants_in_window(b).start, redundants_in_window(b).stop + 1)


@inline
def free_unknown(b: Blocks, place: int) -> int:
    """A redundant of the window, or at last the multiplier."""
    return place if place < redundants_in_window(b).stop else multiplier_of(b)


@inline
def _rest(b: Blocks, first: int, stop: int) -> None:
    u = b.unknowns
    for k in range(first, stop):
        u[VALUE, k] = u[INTERIOR, k]
        u[IS_BASIC, k] = u[REDUCED_COST, k] = 0.0


@kernel
def rest_chains(b: Blocks, first: int, stop: int) -> None:
    """Their unknowns leave the basis, and take their interior values."""
    if first < stop:
        _rest(b, b.chains[first].first, b.chains[stop - 1].stop)
        _rest(b, redundant(b, first), redundant(b, stop))


@kernel
def fit_window(b: Blocks, first: int, stop: int) -> None:
    """To these loaded chains and to the rows that are held. Its live forces are then to be laid."""
    window = b.window
    for i in range(b.progress.held):
        first, stop = min(first, b.rows[i].chain), max(stop, b.rows[i].chain + 1)
    rest_chains(b, window.first_chain, min(first - window.reach, window.stop_chain))
    rest_chains(b, max(stop + window.reach, window.first_chain), window.stop_chain)
    before = window.first_chain, window.stop_chain
    _set_window(b, first - 2 * window.reach, stop + 2 * window.reach)
    b.progress.has_rates &= window.first_chain >= before[0] and window.stop_chain <= before[1]


@inline
def _unload(b: Blocks, first: int, stop: int) -> None:
    for j in range(first, stop):
        b.loads[LIVE, j] = b.loads[LIVE + 1, j] = b.loads[LIVE + 2, j] = 0.0


@inline
def widen_window(b: Blocks, chain: int) -> None:
    """For a row in this chain. The forces are then to be found anew."""
    window = b.window
    if not window.is_narrow:
        return
    first, stop = window.first_joint, window.stop_joint
    margin = 2 * window.reach
    _set_window(b, min(window.first_chain, chain - margin), max(window.stop_chain, chain + 1 + margin))
    _unload(b, window.first_joint, first)
    _unload(b, stop, window.stop_joint)
