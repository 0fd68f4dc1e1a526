"""Linear elastic analysis by the flexibility method, with bending and axial strain."""
