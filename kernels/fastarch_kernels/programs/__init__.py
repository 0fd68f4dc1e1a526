"""The linear program of a limit analysis in four unknowns: its dual simplex search, and its certificate."""
