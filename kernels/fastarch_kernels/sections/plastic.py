"""A section given by its plastic moment Mp and its squash load Np.

`linear` is the rhombus |M|/Mp + |N|/Np ≤ 1, whose lever is Mp/Np, or 0 with no squash load. `parabolic` is the lens
|M|/Mp + (N/Np)² ≤ 1, whose tangents at the tips have the lever 2·Mp/Np and the limit 2·Mp.
"""

import math

from ..arch.laws import law_at, law_of
from ..arch.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT
from ..jit import Table, apart
from ..limit.domain import Strength
from ..limit.lens import store_lens
from ..simd import LANES, greatest, least, load, maximum, minimum, spread, store
from ..variant import PARABOLIC, Variant


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int) -> Strength:
    law, squash_load = law_of(v.section.moment), v.section.squash_load
    weakest, strongest = spread(math.inf), spread(0.0)
    for j in range(start, stop, LANES):
        moment = law_at(law, points, load(t, FRACTION, j))
        if v.section.interaction == PARABOLIC:
            store_lens(t, j, moment * (2.0 / squash_load), 2.0 * moment, 2.0 * moment, 0.0)
        else:
            store(t, LEVER, j, (1.0 / squash_load if squash_load > 0.0 else 0.0) * moment)
            store(t, TENSION_LIMIT, j, moment)
            store(t, CRUSHING_LIMIT, j, moment)
        weakest, strongest = minimum(weakest, moment), maximum(strongest, load(t, CRUSHING_LIMIT, j))
    return Strength(least(weakest), greatest(strongest))
