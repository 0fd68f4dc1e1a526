"""The sweep engine: designs, the result folder, and dask."""
