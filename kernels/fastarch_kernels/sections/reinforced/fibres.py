"""A reinforced section for the nonlinear analysis: its design laws, with the concrete's strains stretched by creep."""

from ...core.jit import Table, apart
from ...core.simd import NARROW, fetch, store
from ...core.variant import RECTANGLE, Variant
from ...geometry import chain
from .. import fibres
from ..fibres import Laws
from .materials import materials_of
from .stresses import bar_count, bars, sagging_shape


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    m = materials_of(v)
    stretch = 1.0 + v.section.creep_coefficient
    modulus = m.power * m.fcd / (m.peak_strain * stretch)
    for j in range(0, nodes, NARROW):
        fibres.store_outline(v, points, c, j, modulus, m.peak_strain * stretch)
        shape = sagging_shape(v, points, fetch(c, chain.FRACTION, j))
        for layer in range(bar_count(v)):
            depth, area = bars(v, shape, layer)
            fibres.store_bars(c, j, layer, shape.centroid - depth, area)
        store(c, fibres.YIELD_STRAIN, j, m.yield_strain)
    return Laws(
        modulus,
        m.power,
        takes_tension=False,
        crushing_strain=m.crushing_strain * stretch,
        limits_uniform_strain=True,
        has_void=v.section.profile != RECTANGLE,
        bars=bar_count(v),
        bar_modulus=m.steel_modulus,
        bar_hardening=m.hardening_modulus,
        bar_strain_limit=v.section.steel_strain_limit,
        axial_yields=True,
    )
