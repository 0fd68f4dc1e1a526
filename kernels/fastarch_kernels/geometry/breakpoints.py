"""A short list of places along the axis, each with a role, in two rows of a table."""

from ..core.jit import Table, inline


@inline
def sort_breakpoints(t: Table, places: int, roles: int, first: int, breakpoints: int) -> None:
    """Shell's method, as the points of several laws can interleave by the thousand."""
    gap = 1
    while gap < breakpoints // 3:
        gap = 3 * gap + 1
    while gap:
        for last in range(first + gap, first + breakpoints):
            u = t[places, last]
            role = t[roles, last]
            j = last
            while j >= first + gap and t[places, j - gap] > u:
                t[places, j], t[roles, j] = t[places, j - gap], t[roles, j - gap]
                j -= gap
            t[places, j], t[roles, j] = u, role
        gap //= 3
