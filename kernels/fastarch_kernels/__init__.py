"""Compiled arithmetic for fastarch: arrays in, arrays out. Not a public interface.

Axes and signs, for every kernel: x runs right from the left springing and y up. Vertical loads are positive
down and horizontal ones rightward. Sagging moment and tension are positive. Units are whatever the caller uses.

Kernels never allocate and never raise: the caller validates the input and hands in the scratch space.
"""
