"""The search on one filled span of masonry, under a vehicle whose relieving axles are left out.

Each place then has many loadings that vie, and to solve them all is dear. But a mechanism is an influence line: in one
pass it gives its worst axles, its worst lane and an upper bound at every place. So a few seeds find mechanisms, and a
place starts from the loading of the one that leads there. A bridge that those foretell badly is searched as any other.
"""
