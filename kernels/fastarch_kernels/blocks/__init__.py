"""Limit analysis with any number of unknowns: rings on which the fill pushes, and spans that stand on piers."""
