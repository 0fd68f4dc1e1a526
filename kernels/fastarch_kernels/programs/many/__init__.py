"""The dual simplex method in any number of unknowns, some of them bounded."""
