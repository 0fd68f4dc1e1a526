"""Limit analysis: one dual simplex search in four unknowns, and the strength domains that feed it rows."""
