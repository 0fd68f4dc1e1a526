"""Sample i of a design from i alone, so that no design is ever built whole."""

import numpy as np

from .core.jit import Array, Table, entry, inline

_ROUNDS = 6


@inline
def _mix(word: np.uint64) -> np.uint64:
    """The output function of SplitMix64: each input bit affects every output bit."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def _random_word(key: np.uint64, counter: np.uint64) -> np.uint64:
    return _mix(_mix(key + counter * np.uint64(0x9E3779B97F4A7C15)) ^ key)


@inline
def _unit(word: np.uint64) -> float:
    """Strictly between 0 and 1, where every quantile is finite."""
    return (float(word >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def _shuffled(key: np.uint64, index: np.uint64, size: int, half_bits: np.uint64) -> np.uint64:
    """A permutation of 0 … size − 1: a Feistel network, applied again until it lands in range."""
    mask = (np.uint64(1) << half_bits) - np.uint64(1)
    while True:
        high, low = index >> half_bits, index & mask
        for turn in range(_ROUNDS):
            high, low = low, high ^ (_mix(key + np.uint64(turn) + (low << np.uint64(3))) & mask)
        index = (high << half_bits) | low
        if index < np.uint64(size):
            return index


@entry
def uniform_samples(keys: Array, start: int, strata: int, out: Table) -> None:
    """A row of `out` for each key. With `strata` > 0, the first that many samples make a Latin hypercube."""
    half_bits = 1
    while 1 << (2 * half_bits) < strata:
        half_bits += 1
    for row in range(keys.size):
        for column in range(out.shape[1]):
            index = np.uint64(start + column)
            value = _unit(_random_word(keys[row], index))
            if strata:
                stratum = _shuffled(keys[row], index, strata, np.uint64(half_bits))
                value = min((float(stratum) + value) / strata, 1.0 - 2.0**-53)
            out[row, column] = value


@entry
def sobol_samples(directions: Array, shifts: Array, start: int, out: Table) -> None:
    """Points of a digital net in Gray-code order, from 64-bit direction numbers."""
    for row in range(shifts.size):
        word = shifts[row]
        previous = 0
        for column in range(out.shape[1]):
            gray = (start + column) ^ ((start + column) >> 1)
            changed = gray ^ previous
            bit = 0
            while changed:
                if changed & 1:
                    word ^= directions[row, bit]
                changed = changed >> 1
                bit += 1
            out[row, column] = _unit(word)
            previous = gray
