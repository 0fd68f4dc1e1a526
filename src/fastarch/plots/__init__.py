"""Pictures of results. The module named after an analysis or a study has `height`, in inches, and `draw`."""
