"""Loads that come down from a road: the bed on which they land, their way through the fill, and the fill's weight."""
