"""A proof that no pattern of the lane is worse than the one that the search found.

Give each segment a *response*: forces that are in equilibrium with the lane on it. Any pattern is then carried by the
state of one pattern, with the responses of the segments that differ added or taken off. If every section has room for
the worst sum of these *swings*, all patterns are carried. This is Melan's theorem. But the responses need not be
elastic, and the best ones nearly always leave nothing between the two bounds.
"""
