"""A barrel whose rings have come apart. It is laid out as solid blocks, and those are then split into an assembly."""
