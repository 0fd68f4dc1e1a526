"""A warning is given where the result may be too high, is not given elsewhere, and reaches whoever reads the result."""

import pytest

import fastarch
from arches import case, edited

LORRY = {"axles": [40, 120], "spacings": [2]}
COLUMN = {"kind": "rc", "width": 0.3, "depth": 0.3, "cover": 0.04, "fck": 3e4, "fyk": 4.5e5}


def ring(**changes):
    return case("combined/verdict-thrust", run=["collapse"], **changes)


def skew(**loads):
    return edited(ring(offset=0.5, shape="parabola"), loads={"vehicle": None} | loads)


def column(top=1e-3, **actions):
    section = COLUMN | {"steel_area": 1e-3, "steel_area_top": top}
    actions |= {"axial": -500, "moment": 20, "effective_length": 9}
    return fastarch.Model(section=section, actions=actions, analysis={"run": "column"})


def on_buttresses(**changes):
    return edited(ring(**changes), viaduct={"spans": 1, "abutment_height": 2, "abutment_thickness": 3})


# Each topic, with a model that has it and a like one that has not.
PAIRS = {
    "the vehicle is tried one way only": lambda warned: skew(vehicle=LORRY | {"both_ways": not warned}),
    "the seismic load is tried one way only": lambda warned: fastarch.Model(
        **skew(seismic=0.1).model_dump()
        | {"load_cases": [{"name": "right"}, {"name": "other", "seismic": 0.2 if warned else -0.1}]}
    ),
    "the unit of section.friction": lambda warned: ring(friction=30 if warned else 0.6),
    "the unit of section.unit_weight": lambda warned: ring(unit_weight=2000 if warned else 20),
    "an embankment holds the ring on a free buttress": lambda warned: on_buttresses(mobilisation=0.3 * warned),
    "slender concrete with no creep": lambda warned: case("slender-rc-slab", creep_coefficient=0 if warned else 1),
    "the default imperfection may be too small for steel": lambda warned: edited(
        case("slender-steel"), arch={"imperfection": None if warned else 0.2}
    ),
    "the curvature's factor c may be too high": lambda warned: column(curvature_factor=10 if warned else 8),
    "the section is too unsymmetrical for Kr": lambda warned: column(top=1e-4 if warned else 1e-3),
    "load cases of unlike scaling are not ranked together": lambda warned: fastarch.Model(
        **ring().model_dump() | {"load_cases": [{"name": "a"}, {"name": "b", "scaling": "all" if warned else "live"}]}
    ),
}


@pytest.mark.parametrize("topic", PAIRS)
def test_the_verdict_names_the_warning_where_it_holds(topic):
    warned, spared = (fastarch.solve(PAIRS[topic](is_warned)) for is_warned in (True, False))
    assert topic in warned.verdict
    assert topic not in spared.verdict
    for name, fields in warned.to_dict().items():
        assert set(fields["warnings"]) <= set(fields["notices"])
        assert fields["warnings"] == list(warned.warnings[name])


def test_a_remark_is_no_warning():
    result = fastarch.solve(ring().replace(run=["thrust"]))
    assert result.notices["thrust"]
    assert not result.warnings["thrust"]
    assert "Warning" not in result.verdict


def test_the_deflection_of_a_column_goes_with_its_factor():
    usual, constant = (fastarch.solve(column(curvature_factor=c)).column for c in (10, 8))
    assert constant.second_order_eccentricity == pytest.approx(1.25 * usual.second_order_eccentricity)


def test_studies_pass_warnings_on():
    model = edited(
        ring(friction=30), sweep={"vary": {"depth": {"start": 0.3, "stop": 0.9}}, "design": "sobol", "samples": 8}
    )
    studies = (
        fastarch.sensitivity(model),
        fastarch.converge(model),
        fastarch.size(model, "depth", 1),
        fastarch.optimise(model, "volume", 1),
        fastarch.sobol_indices(model, 16, workers=1),
    )
    assert [any("friction" in text for text in study.warnings) for study in studies] == [True] * 5


def test_a_folder_keeps_its_warnings(tmp_path, cli):
    model = edited(ring(), sweep={"vary": {"friction": [0.6, 30, 35]}})
    swept = fastarch.sweep(model, tmp_path / "rows", workers=1)
    assert [count for text, count in swept.warnings.items() if "friction" in text] == [2]
    assert "Warning, for 2 variants" in cli("status", "rows").stdout
    assert "Warning, for 2 variants" in fastarch.report(tmp_path / "rows", tmp_path / "page.html").read_text()
