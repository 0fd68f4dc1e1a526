"""The viewer's server, with no browser: its guards, and its answers against `solve`."""

import os
import socket
import threading
import time
import tomllib

import numpy as np
import pandas as pd
import psutil
import pytest

import fastarch
from any_model import any_model
from fastarch.viewing import rows
from fastarch.viewing.answers import Answer, Question
from fastarch.viewing.controls import controls_of
from fastarch.viewing.handles import worst_place
from fastarch.viewing.watched import WatchedModel, with_named_loads
from viewer import viewing


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viewed")
    fastarch.save(fastarch.example(), folder / "arch.toml")
    (folder / "secret.toml").write_text("secret")
    before = {file: file.stat().st_mtime_ns for file in folder.iterdir()}
    with viewing("arch.toml", cwd=folder) as found:
        yield found
    assert {file: file.stat().st_mtime_ns for file in folder.iterdir()} == before


def test_it_listens_on_this_machine_alone(viewer):
    connections = psutil.Process(viewer.process.pid).net_connections()
    assert [each.laddr.ip for each in connections if each.status == "LISTEN"] == ["127.0.0.1"]
    assert viewer.address.startswith("http://127.0.0.1:") and len(viewer.token) >= 32


def test_it_needs_its_token_its_own_name_and_its_own_origin(viewer):
    page, state = f"/?token={viewer.token}", f"/{viewer.token}/state"
    assert viewer.request("GET", page)[0] == viewer.request("GET", page, Host="localhost:8022")[0] == 200
    assert viewer.request("POST", state, "{}", Host="localhost:8022", Origin="http://localhost:8022")[0] == 200
    for method, path, headers in (
        ("GET", "/", {}),
        ("GET", "/?token=%C3%A9", {}),
        ("GET", "/wrong/main.js", {}),
        ("POST", "/wrong/state", {}),
        ("GET", page, {"Host": "bridges.example"}),
        ("GET", page, {"Host": "localhost.example"}),
        ("POST", state, {"Origin": "http://bridges.example"}),
        ("POST", state, {"Origin": "http://127.0.0.1:1"}),
        ("POST", state, {"Origin": "null"}),
    ):
        status, text = viewer.request(method, path, "{}" if method == "POST" else None, **headers)
        assert (status, viewer.token in text) == (403, False), (path, headers)


def test_it_reads_no_other_file_and_takes_no_large_request(viewer):
    for name in ("secret.toml", "../server.py", "..%2fserver.py", "server.py"):
        assert viewer.request("GET", f"/{viewer.token}/{name}")[0] in (403, 404)
    assert "needs a value" in viewer.call("answer", 422, changes={"depth": "secret.toml"})["message"]
    assert "not a parameter" in viewer.call("answer", 422, changes={"points": "secret.toml"})["message"]
    with socket.create_connection(("127.0.0.1", viewer.port)) as connection:
        head = f"POST /{viewer.token}/answer HTTP/1.1\r\nHost: localhost\r\nContent-Length: 70000\r\n\r\n"
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


@pytest.mark.parametrize(
    "body",
    [
        {"changes": {"span": -1}},
        {"changes": {"span": None}},
        {"changes": {"depth_crown": None}},
        {"changes": {"segments": 2.5}},
        {"changes": {"shape": 3}},
        {"changes": {"run": "collapse"}},
        {"changes": {"rise": [1]}},
        {"analysis": "../server"},
        {"analysis": "rating"},
        {"case": "none"},
        {"other": 1},
    ],
    ids=str,
)
def test_a_bad_question_gets_a_message(viewer, body):
    assert viewer.call("answer", 422, **body)["message"]


def test_a_newer_question_halts_an_older_one(viewer):
    viewer.call("answer", page="a", changes={"lane": 1})  # so that no compiler is waited for
    slow, halted = {"lane": 1, "segments": 1_000_000}, []
    older = threading.Thread(target=lambda: halted.append(viewer.call("answer", 409, page="a", changes=slow)))
    older.start()
    time.sleep(0.3)
    found = viewer.call("answer", page="a", changes={"rise": 33})
    older.join()
    assert halted
    assert found["headline"]["value"] == fastarch.solve(fastarch.example().replace(rise=33)).collapse.multiplier
    changed = tomllib.loads(viewer.call("model_file", changes={"rise": 33})["text"])
    assert fastarch.Model(**changed) == fastarch.example().replace(rise=33)


def test_the_command_refuses_what_it_cannot_show(cli, viewer):
    assert "missing.toml" in cli("view", "missing.toml", expect=2).stderr
    assert "give the folder that a sweep wrote" in cli("view", ".", expect=2).stderr
    cli("init")
    assert "--port" in cli("view", "argentobel.toml", "--port", viewer.port, expect=2).stderr


@pytest.mark.parametrize("seed", range(30))
def test_any_model_is_shown_with_the_numbers_of_solve(seed):
    model = any_model(seed)
    solved, named = fastarch.solve(model), with_named_loads(model)
    assert controls_of(named)["parameters"]
    for name, result in solved.items():
        answer = Answer(named, Question(analysis=name))
        shown, quick = answer.as_shown(), Answer(named, Question(analysis=name, is_whole=False)).as_shown()
        assert (shown["verdict"], shown["warnings"]) == (solved.verdict, solved.distinct_warnings)
        assert shown["scene"]["shapes"] and shown["headline"] == quick["headline"]
        assert shown["headline"]["words"] != "multiplier" or shown["headline"]["value"] == result.multiplier
        for member, own in shown["sections"].items():
            assert min(map(len, answer.section(member, int(own["numbers"][-1]))["sides"])) > 3


@pytest.mark.parametrize("name", ["argentobel", "masonry", "viaduct", "beam", "deck", "bowstring"])
def test_a_hinge_lies_on_the_boundary_of_its_domain(name):
    answer = Answer(with_named_loads(fastarch.example(name)), Question(analysis="collapse", is_whole=False))
    hinges = [each for each in answer.result.hinges if each.member in ("arch", "deck") and each.cause != "sliding"]
    assert hinges
    for hinge in hinges:
        found = answer.section(hinge.member, hinge.section)
        limits = [np.interp(found["axial"], *side.T) for side in found["sides"]]
        assert min(abs(found["moment"] - limit) for limit in limits) < 5e-3 * np.ptp(np.vstack(found["sides"])[:, 1])


def test_a_load_goes_to_its_worst_place():
    """That of a propped cantilever is at (2 − √2)·l from its fixed end."""
    beam = {"shape": "straight", "span": 10, "supports": "fixed-hinged"}
    loads = {"point": [{"at": 1, "vertical": 1}]}
    model = with_named_loads(fastarch.Model(arch=beam, section={"kind": "plastic", "moment": 1}, loads=loads))
    assert worst_place(model, "collapse", "point1") == {"point1_at": pytest.approx(10 * (2 - 2**0.5), abs=1e-3)}


def test_a_table_that_the_file_names_is_watched_too(tmp_path):
    (tmp_path / "m.csv").write_text("x,moment\n0,9\n4,9\n")
    text = 'arch = { shape = "straight", span = 4 }\nsection = { kind = "plastic", moment = "m.csv" }\n'
    (tmp_path / "m.toml").write_text(text)
    watched = WatchedModel(tmp_path / "m.toml")
    os.remove(tmp_path / "m.csv")
    watched.refresh()
    assert (watched.version, "m.csv" in watched.fault) == (0, True)
    (tmp_path / "m.csv").write_text("x,moment\n0,12\n4,12\n")
    watched.refresh()
    assert (watched.version, watched.fault, watched.model.section.moment) == (1, "", ((0, 12), (4, 12)))


def gathered(folder, **plot):
    while (found := folder.points(rows.Plot(**plot)))["is_reading"]:
        pass
    return found


def test_a_sample_is_even_keeps_the_ends_and_counts_the_rest(tmp_path, monkeypatch):
    vary = {
        "rise": {"start": 15, "stop": 45, "count": 100},
        "concrete_strength": {"start": 100, "stop": 2000, "count": 64},
    }
    fastarch.sweep(fastarch.Model(**vars(fastarch.example()) | {"sweep": {"vary": vary, "chunk": 512}}), tmp_path / "r")
    table, plot = pd.read_parquet(tmp_path / "r"), {"x": "rise", "y": "collapse_multiplier"}
    monkeypatch.setattr(rows, "MOST_POINTS", 500)
    found = gathered(rows.WatchedFolder(str(tmp_path / "r")), **plot, filters=[{"column": "rise", "high": 40}])
    table = table[table.rise <= 40]
    points = pd.DataFrame(found["points"]).set_index("variant")
    assert 500 <= len(points) <= 504 and found["plotted"] == table.collapse_multiplier.count()
    assert found["unplotted"] == {"fails_under_dead_load": table.collapse_multiplier.isna().sum()}
    np.testing.assert_array_equal(points.y, table.collapse_multiplier[points.index.astype(int)])
    assert (points.y.min(), points.y.max()) == (table.collapse_multiplier.min(), table.collapse_multiplier.max())
    assert points.y.mean() == pytest.approx(table.collapse_multiplier.mean(), rel=0.1)
    part = tmp_path / "r/part-00000003.parquet"
    part.write_bytes(part.read_bytes()[:500] + b"x" + part.read_bytes()[501:])
    found = gathered(rows.WatchedFolder(str(tmp_path / "r")), x="rise", y="collapse_status")
    assert (found["damaged_parts"], found["read"]) == (1, 6400 - 512)
