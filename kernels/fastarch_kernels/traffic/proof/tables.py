"""The rows of a proof's table."""

(
    FACETS,  # four rows, as `inner_facets` fills them
    _,
    _,
    _,
    SWINGS,  # by segment, three rows: what changing its load adds to M, N and Q in one section
    _,
    _,
    REDUNDANTS,  # three rows: those of its swing
    _,
    _,
    EARLIER,  # three rows: what they were after the pass before
    _,
    _,
    IS_TIGHT,  # by section: whether it has ever lacked room
    PUSH_FIRST,  # by layer of fill: the sections that feel a change of its push
    PUSH_STOP,
    PUSH_HEIGHT,
    PUSH_LOW,  # the bounds of that change, in the sense in which they feel it
    PUSH_HIGH,
    PUSH_CHANGE,
    PROOF_ROWS,
) = range(21)
