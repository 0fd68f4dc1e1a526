"""A frame on its load path. Between two joints a member is a chain of its own, a *bay*, and all lie in one table.

Each bay is condensed to an element between its joints. The bars and the supports join those.
"""
