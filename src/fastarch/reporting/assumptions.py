"""What a calculation takes for granted, as far as it applies to one model."""

from collections.abc import Iterator

from ..analyses import named
from ..batch.cells import view_of
from ..batch.factors import has_factors
from ..solving.model import Model, flat_of

_OF_SECTIONS = {
    "box": (
        "The box resists as two flanges at its faces. Its webs add weight and stiffness, and no strength. Shear "
        "is not checked."
    ),
    "masonry": ("The masonry is rigid blocks whose joints take no tension. Spandrel walls are not modelled."),
    "plastic": "The section is plastic with no limit on its rotation. Shear and local buckling are not checked.",
    "rc": (
        "The concrete follows EN 1992-1-1 with its partial factors, and takes no tension. Shear is reported, and "
        "limits no multiplier."
    ),
}


def _of_masonry(model: Model) -> Iterator[str]:
    if getattr(model.section, "rings", 1) > 1:
        yield "The rings have come apart. They press on each other with friction, and with no tension and no crushing."
    else:
        yield "The ring acts as one, through its whole depth."
    if getattr(model.section, "compressive_strength", None) is None:
        yield "The masonry does not crush, as no compressive strength is given."
    if getattr(model.section, "friction", None) is None:
        yield "No joint slides, as no friction is given."
    else:
        yield "A joint opens as it slides, which real joints hardly do. If a hinge slides, the true load may be lower."


def _of_fill(model: Model) -> Iterator[str]:
    if fill := model.fill:
        spread = (
            f"spread at {fill.dispersal_angle:g}° from the vertical" if fill.dispersal != "none" else "go straight down"
        )
        road = "A load spreads as if the road were level at its height there" if fill.road else "The road is level"
        if fill.backing is not None:
            yield "The backing weighs what the ring does, and resists in level layers, up to its strength."
        yield f"{road}. Point loads and axles {spread}; what lands beyond the ring goes to the ground."
        if fill.friction_angle is None:
            yield "The fill does not resist, as no friction angle is given."
        else:
            yield (
                f"The fill can push with {fill.mobilisation:.3g} of its full passive pressure. That share is an "
                "assumption, and it matters. No factor above 1 raises that pressure."
            )


def assumptions_of(model: Model) -> Iterator[str]:
    if model.arch:
        held = (
            "The piers and buttresses stand on rigid ground"
            if model.viaduct
            else "The supports move only as stated"
            if model.loads.spread or model.arch.support_stiffness or model.arch.support_rotation_stiffness
            else "The supports do not move"
        )
        alone = "" if model.deck else ", and carries its loads alone, with no help from a deck"
        yield f"The structure is plane{alone}. {held}."
    if model.deck:
        yield (
            "The loads act on the deck. A post is pinned at both ends and does not buckle; a hanger takes only "
            "tension. Their joints do not fail."
        )
        if model.section and model.deck.section.kind != model.section.kind:
            yield f"In the deck: {_OF_SECTIONS[model.deck.section.kind]}"
    if model.tie:
        yield "The tie takes only tension, has no weight, and is not prestressed. Its anchors do not fail."
    if model.section:
        yield _OF_SECTIONS[model.section.kind]
        yield from _of_masonry(model) if model.section.kind == "masonry" else ()
    yield from _of_fill(model)
    yield from filter(None, (named(name).assumption for name in model.analysis.run))
    flat = flat_of(model)
    loads = [model.loads, *(case.model.loads for case in flat.cases)]
    for standard in dict.fromkeys(own.vehicle.standard for own in loads if own.vehicle and own.vehicle.standard):
        yield (
            f"The loads of {standard} are for one lane, with no dynamic factor of their own, and are second-hand: "
            "check them against your code."
        )
    if model.arch and any(has_factors(view_of(own.cells)) for own in (flat, *(case.flat for case in flat.cases))):
        yield "The partial factors are the user's own: fastarch has none, and checks none against a standard."
    elif model.arch:
        yield "No partial factor is applied to the loads."
