"""Pieces of a drawing that join end to end."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Chain = list[tuple[int, bool]]  # each piece's number, and whether it was drawn against the chain
_GAP = 2e-4  # of the drawing's size: ends that are closer are joined, as a rounded coordinate leaves them


def _follow(partners: dict[int, int], start: int) -> Chain:
    """The ends of piece k are numbered 2k and 2k + 1."""
    chain: Chain = []
    end: int | None = start
    while end is not None:
        chain.append((end // 2, bool(end % 2)))
        end = partners.get(end ^ 1)
    return chain


def open_chains(ends: Floats) -> list[Chain]:
    """From the two ends of each piece. A chain stops where it branches, and pieces that close a loop are in none."""
    from scipy.spatial import KDTree

    places = ends.reshape(-1, 3)
    shortest = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).min()
    near = KDTree(places).query_ball_point(places, min(_GAP * np.ptp(places, axis=0).max(), 0.25 * shortest))
    partners = {end: sum(met) - end for end, met in enumerate(near) if len(met) == 2}
    partners = {end: other for end, other in partners.items() if partners.get(other) == end}
    chains = [_follow(partners, end) for end in range(len(places)) if end not in partners]
    return [chain for chain in chains if chain[0] < (chain[-1][0], not chain[-1][1])]  # each is found from both ends
