"""Collapse of variants abreast, one in each element of a native pack.

One at a time, half of a small arch's time goes into scalar set-up and into algebra that waits for itself. This is the
way round it for the arch that is swept most: a box parabola under laws and patches. It keeps a result only with the
whole of its proof, and leaves every other variant to `collapse.py`.
"""
