"""The dual simplex method in four unknowns: the three redundants of one ring, and the multiplier."""
