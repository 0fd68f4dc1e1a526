"""The shape of an arch: its axis, its faces, its supports, and the table that holds its sections."""
