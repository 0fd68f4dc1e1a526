"""Statics with any number of unknowns: rings on which the fill pushes, and spans that stand on piers."""

from . import members  # noqa: F401  # so that whoever has the tables has their bodies too
