"""One HTML page about a result folder, made a part at a time."""
