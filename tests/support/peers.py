"""Our sections in structuralcodes, for the tests and the benchmarks."""

from shapely import box
from structuralcodes.geometry import PointGeometry, SurfaceGeometry
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from fibres import Fibres


def structuralcodes_section(section, integrator="marin"):
    """In N and mm, up to C50/60, with the origin at the gross centroid."""
    fibres, h, slab, half = Fibres(section, "N-mm"), section.depth, section.slab or 0, section.width / 2
    outline = box(-(section.web or section.width) / 2, 0, (section.web or section.width) / 2, h)
    if slab:
        outline = outline.union(box(-half, h - slab, half, h))
    if section.profile == "box":
        outline = outline.union(box(-half, 0, half, slab))
    concrete = GenericMaterial(2400, ParabolaRectangle(fibres.fcd))
    steel = GenericMaterial(7850, ElasticPlastic(2e5, fibres.fyd, eps_su=section.steel_strain_limit))
    geometry = SurfaceGeometry(outline, concrete, concrete=True)
    for y, area in fibres.bars.T:
        geometry += PointGeometry((0, y), (4 * area / 3.141592653589793) ** 0.5, steel)
    return BeamSection(geometry.translate(0, -fibres.centroid), integrator=integrator).section_calculator
