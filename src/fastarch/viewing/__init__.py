"""A local page on the same kernels: of one model, or of a folder of results."""
