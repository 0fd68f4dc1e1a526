"""Bad input gets one message; untidy input gives the clean result."""

import pytest

import fastarch
from arches import CASES

TOML = (CASES / "exact-live.toml").read_text()
ING = (CASES / "ES8-1.ING").read_text()
ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def loaded(tmp_path, text, name="m.toml", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return fastarch.load(tmp_path / name)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rise =", "rize =", "arch: unknown key 'rize'; did you mean 'rise'"),
        ("[loads]", "[load]", "did you mean 'loads'"),
        ("segments = 80", "slab = 0.3", r"belongs in \[section\]"),
        ("[3.5, 2.0, 3.5]", "-2", "section.depth: -2 is out of range"),
        ("[3.5, 2.0, 3.5]", "[9, 0.7, 0.7]", "section.depth: its law must stay above zero"),
        ("[3.5, 2.0, 3.5]", "[3, 2]", "section.depth: 2 values make no law"),
        ("[3.5, 2.0, 3.5]", "[[0, 3], [100, 2]]", "section.depth: .* cover 0 to 143"),
        ("slab = 0.3", "slab = 1.1", "section.slab: two slabs are deeper"),
        ("[3.5, 2.0, 3.5]", "[4, 0.7, 0.7]", "section.slab: two slabs are deeper"),
        ("web = 1.4", "web = 9", "section.web"),
        ("rise = 29.0", "rise = nan", "arch.rise: nan"),
        ("rise = 29.0", "rise = 0", "arch.rise: .*straight"),
        ("rise = 29.0", "rise = true", "arch.rise: True is not a number"),
        ("rise = 29.0", "rise = 29,0", "line 7.*decimals with a point"),
        ("rise = 29.0", "", "rise is missing"),
        ("width = 8.5", "", "section.width: it is missing"),
        ("horizontal = 1", "horizontal = inf", "loads.horizontal"),
        ("horizontal = 1", "point = [{at = 150, vertical = 1}]", r"loads.point\[0\].at: the load is off the span"),
        ("horizontal = 1", "patch = [{start = 9, stop = 3}]", r"loads.patch\[0\].stop"),
        ("horizontal = 1", 'point = [{name = "a", at = 1}, {name = "A", at = 2}]', "rename the load"),
        ("segments = 80", "segments = 1000001", "arch.segments: .* 1,000,000"),
        ("segments = 80", "segments = 80.5", "arch.segments: .* whole"),
        ('"box"', '"boxx"', "did you mean 'box'"),
        ('"t-m"', '"kip-ft"', "units: .* kN-m"),
        ("horizontal = 1", "[analysis]\nrun = ['colapse']", "analysis.run: .*did you mean 'collapse'"),
        ("horizontal = 1", "[sweep.vary]\nrize = [1]", "sweep.vary.rize: .*did you mean 'rise'"),
        ("horizontal = 1", "[sweep.vary]\nsupports = ['fix']", "sweep.vary.supports: .*'fixed'"),
        ("horizontal = 1", "[sweep]\ndesign = 'lhs'", "samples is missing"),
        ("horizontal = 1", "[sweep]\ndesign = 'lhs'\nsamples = 1e12", "sweep.samples"),
        (
            "horizontal = 1",
            "[sweep.vary]\nrise = {start = 1, stop = 2, count = 1e6}\nspan = {start = 1, stop = 2, count = 1e6}",
            "1,000,000,000,000 variants are more than",
        ),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_mend(tmp_path, old, new, message):
    with pytest.raises(fastarch.InputError, match=f"m.toml: .*{message}"):
        loaded(tmp_path, TOML.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".3,.3,.3", ".3,.3,3", "two slabs are deeper"),
        ("FUNC,FUNC", "DATI,FUNC", 'DATI: .*shape = "points"'),
        ("FUNC,FUNC", "FUNC,DATI", "DATI"),
        ("29,0", "29,5,0", "line 7 has 3 values"),
        ("29,0", "2g,0", "line 7, rise"),
        ("PROPORZIONALE", "PROP", "NON PROPORZIONALE"),
    ],
)
def test_faults_in_ar1_files(tmp_path, old, new, message):
    with pytest.raises(fastarch.InputError, match=f"m.ING: .*{message}"):
        loaded(tmp_path, ING.replace(old, new), "m.ING")


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    ("name", "text"), [("m.toml", 'title = "Più"\n' + TOML), ("m.ing", ING.replace("ARCO DI PROVA", "Più"))]
)
def test_encodings_and_line_ends(tmp_path, name, text, encoding):
    model = loaded(tmp_path, text.replace("\n", "\r\n\r\n"), name, encoding)
    assert model == loaded(tmp_path, text, name)
    assert model.title == "Più"


def test_letter_case_and_spacing(tmp_path):
    untidy = (
        TOML.replace("[arch]", "[Arch]").replace("span", "  SPAN").replace('"box"', '" Box "').replace('"t-m"', "“T-M”")
    )
    assert loaded(tmp_path, untidy) == loaded(tmp_path, TOML)
    italian = ING.replace(",", " ; ").replace(".", ",").replace("FUNC", "func") + "\x1a"
    assert loaded(tmp_path, italian, "m.ing") == loaded(tmp_path, ING, "m.ing")
    assert loaded(tmp_path, ING.replace("PROPORZ", "NON PROPORZ"), "m.ing").analysis.scaling == "live"


def test_a_model_is_frozen_and_can_be_built_from_objects(bridge):
    built = fastarch.Model(
        units="t-m", arch=fastarch.Arch(span=143, rise=29), section=bridge.section, loads=bridge.loads
    )
    assert built == bridge
    with pytest.raises(ValueError, match="frozen"):
        built.arch.rise = 3
    unchecked = built.model_copy(update={"arch": built.arch.model_copy(update={"segments": -5})})
    with pytest.raises(fastarch.InputError, match="segments"):
        fastarch.solve(unchecked)


def test_law_parameters(bridge):
    changed = bridge.replace(depth_crown=1.5, depth=3, depth_scale=2, vertical_springing=1)
    assert (changed.section.depth, changed.loads.vertical) == ((6, 3, 6), (1, 0, 1))
    row = fastarch.solve_many(bridge, depth_crown=1.5, depth=3, depth_scale=2, vertical_springing=1)
    assert row.collapse_multiplier[0] == pytest.approx(fastarch.solve(changed).collapse.multiplier, rel=1e-13)
