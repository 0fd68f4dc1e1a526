"""The entry points. Each loops over a batch, and writes its results into what the caller hands it for them."""
