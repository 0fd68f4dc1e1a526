"""The elastic forces of a frame, or of an arch on springs, by the method of forces."""
