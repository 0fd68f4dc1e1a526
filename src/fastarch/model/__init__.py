"""The model file as typed, frozen objects: one class a table."""
