"""The table of docs/validation.md. Run this file to write it."""

import re

import numpy as np

import fastarch
from arches import ROOT, case
from figures import SUPPORTS, TABLE, creep, unit_arch

PAGE = ROOT / "docs/validation.md"


def circular_arch(degrees, blocks):
    """Of radius 1, under its own weight."""
    angle = np.radians(degrees)
    return case("semicircle-stands").replace(span=2 * np.sin(angle), rise=1 - np.cos(angle), segments=blocks)


def least_depth(degrees, blocks, friction=None):
    arch = circular_arch(degrees, blocks).replace(depth=0.2 if degrees < 100 else 0.4, friction=friction)
    return fastarch.size(arch, "depth", 0).value


def figures():
    """Each case, the figure to compare with, ours, and our digits. A text alone is the source of those that follow."""

    def multiplier(model):
        (result,) = fastarch.solve(model).values()
        return result.multiplier

    yield "A"
    printed = ("0.857767996787894", "3.07508126795898", "3.06096 to 3.06892", "3.02506 to 3.05148")
    for number, figure in enumerate(printed, 1):
        yield f"Argentobel, AR1 example {number}", figure, multiplier(case(f"ar1-example-{number}")), 12
    trial = fastarch.mechanism(
        case("ar1-example-4"), [(0, "extrados"), (1, "intrados"), (6, "extrados"), (10, "intrados")]
    )
    yield "Example 4, lower bound of its printed hinges", "3.02506397640424", trial.lower, 12
    yield "Example 4, upper bound of its printed hinges", "3.05147851279839", trial.upper, 12
    yield "O"
    yield "Oppenheim's arch, acceleration at collapse in g", "0.370", multiplier(case("oppenheim")), 6
    yield "C"
    for degrees, figure in ((30, "0.00152531"), (60, "0.0228489"), (90, "0.107478"), (120, "0.327607")):
        yield f"Least depth ÷ radius of a circular arch of half-angle {degrees}°", figure, least_depth(degrees, 720), 5
    yield "F"
    arch = circular_arch(90, 720).replace(depth=0.2006, friction=0.4)
    yield "Least friction of a semicircle, at its best depth", "0.309215", fastarch.size(arch, "friction", 0).value, 4
    yield "G"
    for friction, figure in ((0.396, "0.107"), (0.35, "0.152"), (0.31, "0.196")):
        yield f"Least depth ÷ radius of 27 blocks, friction {friction}", figure, least_depth(90, 27, friction), 3
    yield "B"
    beam = case("propped-cantilever")
    for supports, figure in (("two-hinged", "8"), ("fixed-hinged", "6 + 4√2 = 11.656854"), ("fixed", "16")):
        yield f"Beam, {supports}, collapse", figure, multiplier(beam.replace(supports=supports)), 8
    yield (
        "Propped cantilever, first yield",
        "8",
        fastarch.solve(beam.replace(run=["elastic"])).elastic.first_yield_all,
        8,
    )
    yield (
        "Propped cantilever, lower bound of a hinge at midspan",
        "11.52",
        fastarch.mechanism(beam.replace(segments=1200), [0, 600]).lower,
        8,
    )
    yield "R"
    for rise in (0.1, 0.3, 1.0):
        for supports, figure in zip(SUPPORTS, TABLE[rise], strict=True):
            model = unit_arch({"rise": rise, "supports": supports}, {"dead": 1})
            yield f"Buckling q·l³/EI of a parabola, rise/span {rise}, {supports}", f"{figure:.2f}", multiplier(model), 5
    yield "U"
    semicircle = unit_arch({"shape": "circle", "span": 2, "rise": 1, "supports": "two-hinged"}, {"pressure": 1})
    yield "Buckling p·r³/EI of a two-hinged semicircle", "3", multiplier(semicircle), 5
    yield "Snap-through V at m = 1/2", "1.2722", fastarch.stability.shallow_arch(0.5).snap_through, 6
    yield "K"
    for time, figure in ((0.3, "0.503"), (20, "0.092")):
        yield f"Force of shrinkage at {time} years, α = 3", figure, creep("shrinkage", times=[time]).ratio[0], 4
    column = creep("transfer", modular_ratio=8, steel_ratio=20.36 / 2400, force=100).values
    yield "Column under 100 t, final force in the concrete", "77.40", column["concrete_force_final"], 5
    yield "The same, in the steel", "22.60", column["steel_force_final"], 5
    yield "The same, long-term modular ratio", "34.44", column["modular_ratio_final"], 5
    yield (
        "Prestress that remains, α = 3, 2 % of steel",
        "0.725",
        creep("prestress", modular_ratio=6, steel_ratio=0.02).final,
        4,
    )
    yield "Force regained by an added restraint, α = 3", "0.950", creep("restraint").final, 4
    yield "Stress gained by a second ring after 28 days, α = 3", "0.907", creep("rings", closing_time=0.078).final, 4


def prestwood():
    weighing, resisting = case("fill-weight"), case("fill-passive")
    yield from ("| Prestwood, kN | Rigid blocks | Ours |", "| --- | --- | --- |")
    for name, figure, model in (
        ("The bare ring", 44, weighing.replace(fill_unit_weight=0)),
        ("With the fill's weight", 96, weighing),
        ("And its dispersal", 105, resisting.replace(mobilisation=0)),
        ("And its resistance", 146, resisting),
    ):
        yield f"| {name} | {figure} | {fastarch.solve(model).collapse.multiplier:.1f} |"


def current_page():
    lines, source = [], ""
    for row in figures():
        if isinstance(row, str):
            source = row
        else:
            name, figure, ours, digits = row
            lines.append(
                f"| {name} | {source} | {figure} | {np.format_float_positional(ours, digits, False, False, '-')} |"
            )
    table = "\n".join(
        ["<!-- table -->", "| Case | Source | Its figure | Ours |", "| --- | --- | --- | --- |", *lines, "<!-- end -->"]
    )
    page = re.sub(r"(?s)<!-- table -->.*?<!-- end -->", table, PAGE.read_text("utf-8"))
    return re.sub(r"(?s)(?<=<!-- prestwood -->\n).*?(?=<!-- end -->)", "\n".join([*prestwood(), ""]), page)


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
