"""Reinforced-concrete sections to EN 1992-1-1:2004.

Inside this package compression is positive, depths count from the more compressed ("near") face, and a moment is
positive when it compresses that face. Each element of a pack may be another section, or the other sense of bending.
"""
