"""The load path of an arch with large displacements, cracking and yielding, up to its first limit."""
