"""From surveyed points to an axis. Points are complex numbers, x + iy, in the order of the survey."""
