"""What every kernel stands on: compilation and its cache, vectors, and the record of a variant."""
