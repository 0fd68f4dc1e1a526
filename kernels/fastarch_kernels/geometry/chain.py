"""The arch as a chain: straight *links* that turn, between *nodes* that bend and stretch.

Node j is a section, and stands for the length w of axis around it. Link j lies to its left and link j + 1 to its right;
with θ their rotations, its curvature is (θⱼ₊₁ − θⱼ)/w. The first and the last link have no length, and are the
rotations of the supports. A crown hinge is a node of no length and no stiffness between two that are real.

Loads keep their direction, so the force F in a section is that of the undeformed arch: the loads to its left, and a
reaction R. A link carries the mean F of its ends, and a couple that makes its moments exact before it has turned.
"""

(
    X,
    Y,
    FRACTION,
    COS,  # of a node's tangent
    SIN,
    LENGTH,  # w
    PER_LENGTH,  # 1/w, or 0 at a hinge and in the padding
    CHORD_X,  # of a link
    CHORD_Y,
    DEAD_X,  # for each load: F in a node, and the couple on a link
    DEAD_Y,
    DEAD_COUPLE,
    LIVE_X,
    LIVE_Y,
    LIVE_COUPLE,
    TURN,  # θ
    STRAIN,  # ε of the axis, less that of the temperature
    TURN_COS,
    TURN_SIN,
    CHAIN_ROWS,
) = range(20)
