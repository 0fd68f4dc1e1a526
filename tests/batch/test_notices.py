"""The run itself says what it leaves out."""

import json

import pandas as pd
import pytest

import fastarch
from arches import CASES, case, edited


@pytest.mark.parametrize(
    ("analysis", "loads"),
    [
        *((name, {"spread": 0.01}) for name in ("collapse", "buckling", "thrust", "shakedown")),
        *((name, {"temperature": [0, 20]}) for name in ("collapse", "buckling", "thrust", "creep")),
        *(("creep", load) for load in ({"vertical": [0, 1, 0]}, {"point": [{"at": 1, "vertical": 1}]}, {"lane": 1})),
    ],
    ids=str,
)
def test_a_load_that_is_left_out_is_named(analysis, loads):
    plain = edited(case("oppenheim", modulus=1e7, seismic=0), creep={"case": "arch", "alpha": 1}).replace(
        run=[analysis]
    )
    assert not [text for text in fastarch.solve(plain).notices[analysis] if "leaves out" in text]
    (notice,) = (text for text in fastarch.solve(edited(plain, loads=loads)).notices[analysis] if "leaves out" in text)
    assert f"loads.{next(iter(loads))}" in notice


def test_a_load_that_only_a_variant_sets(bridge, caplog, tmp_path):
    fastarch.solve_many(bridge, spread=[0, 0])
    assert "leaves out" not in caplog.text
    fastarch.solve_many(bridge, spread=[0, 0.1, 0])
    assert "leaves out loads.spread" in caplog.text
    assert "1 of 3 variants" in caplog.text
    caplog.clear()
    table = pd.DataFrame({"temperature_high": [None] * 9 + [30]})
    fastarch.sweep(edited(bridge, sweep={"chunk": 2}), tmp_path / "r", variants=table)
    assert caplog.text.count("leaves out loads.temperature") == 1
    assert [count for text, count in fastarch.status(tmp_path / "r").notices.items() if "leaves out" in text] == [1]
    assert "leaves out loads.temperature" in fastarch.report(tmp_path / "r").read_text()


def test_a_section_is_checked_for_its_actions_alone():
    column = edited(case("section-compressed"), loads={"dead": 5}, actions={"effective_length": 3000, "shear": 1})
    said = fastarch.solve(column.replace(run=["column"])).notices["column"]
    assert ["[loads]" in said[0], "actions.shear" in said[1]] == [True, True]


def test_the_command_says_each_once_and_puts_it_in_the_json(cli, tmp_path):
    (tmp_path / "m.toml").write_text((CASES / "exact-live.toml").read_text() + "spread = 0.1\n")
    done = cli("solve", "m.toml", "--json", "--plot", "m.png")
    assert done.stderr.count("leaves out loads.spread") == 1
    assert "leaves out loads.spread" in json.loads(done.stdout)["collapse"]["notices"][0]
