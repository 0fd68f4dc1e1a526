"""The dual simplex search over an assembly, with the whole inverse of its basis."""
