import json
import os
import subprocess
import sys
import sysconfig
from xml.etree import ElementTree

import pandas as pd
import psutil
import pytest

import fastarch
from arches import CASES, COMMAND, ROOT
from fastarch.sweeping.workers import available_cores

pytestmark = pytest.mark.usefixtures("bridge")


def test_json_is_strict(cli):
    def refuse(constant):
        raise AssertionError(constant)

    ok = json.loads(cli("solve", CASES / "ES8-1.ING", "--json").stdout, parse_constant=refuse)["collapse"]
    assert (
        ok["hinges"][0].items()
        >= {"section": 0, "x": 0.0, "face": "intrados", "cause": "steel", "rotation": -1.0}.items()
    )
    failed = json.loads(cli("solve", CASES / "overloaded.toml", "--json").stdout, parse_constant=refuse)["collapse"]
    assert (failed["status"], failed["multiplier"]) == ("fails_under_dead_load", None)


def test_table_and_plot_keep_the_title_as_text(cli, tmp_path):
    (tmp_path / "m.toml").write_text('title = "[/red] $x^$\\u0001"\n' + (CASES / "ar1-example-1.toml").read_text())
    printed = cli("solve", "m.toml", "--plot", "m.svg").stdout
    assert all(text in printed for text in ("[/red] $x^$", "0.857768", "6790.74"))
    ElementTree.parse(tmp_path / "m.svg")
    assert "thrust line" in (tmp_path / "m.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "none.toml"], "none.toml: it cannot be read"),
        (["solve", CASES / "exact-live.toml", "--plot", "a.doc"], ".png"),
        (["sweep", CASES / "exact-live.toml", "--out", "r"], "exact-live.toml: sweep.vary"),
        (["sweep", ROOT / "sweeps/argentobel.toml", "--out", "r", "--shard", "2/2"], "shard"),
        (["status", "."], "_manifest.json"),
        (["init", "argentobell"], "did you mean 'argentobel'"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, tmp_path, arguments, message):
    done = cli(*arguments, expect=2)
    assert message in done.stderr
    assert not done.stdout
    assert not list(tmp_path.iterdir())


def test_init_never_overwrites(cli, tmp_path):
    (tmp_path / "argentobel.toml").write_text("mine")
    cli("init", expect=2)
    assert (tmp_path / "argentobel.toml").read_text() == "mine"


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_installed_outside_the_checkout_and_read_only(tmp_path, source):
    def run(*command, **options):
        return subprocess.run(list(map(str, command)), check=True, capture_output=True, cwd=tmp_path, **options)

    pip, site = (sys.executable, "-m", "pip", "--quiet"), tmp_path / "site"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", ROOT)
        package = next(tmp_path.glob("*.whl"))
    else:
        git = (
            "git",
            "--git-dir",
            tmp_path / "repo.git",
            "--work-tree",
            ROOT,
            "-c",
            "user.name=t",
            "-c",
            "user.email=t@t",
        )
        run("git", "init", "--bare", "repo.git")
        run(*git, "add", ROOT)
        run(*git, "commit", "-m", "copy")
        package = f"git+file://{tmp_path}/repo.git"
    run(*pip, "install", "--no-deps", "--no-build-isolation", "--target", site, package)
    run("chmod", "-R", "a-w", site)
    before = sorted(site.rglob("*"))
    # -S leaves out the editable install, so only the installed copy can be imported.
    environment = os.environ | {"PYTHONPATH": f"{site}:{sysconfig.get_path('purelib')}", "PYTHONDONTWRITEBYTECODE": "1"}
    run(sys.executable, "-S", site / "bin/fastarch", "init", env=environment)
    run(sys.executable, "-S", site / "bin/fastarch", "sweep", "argentobel.toml", "--out", "installed", env=environment)
    run(sys.executable, "-m", "fastarch", "sweep", "argentobel.toml", "--out", "plain")
    assert pd.read_parquet(tmp_path / "installed").equals(pd.read_parquet(tmp_path / "plain"))
    assert len(pd.read_parquet(tmp_path / "plain")) == 21 * 16 * 3
    assert sorted(site.rglob("*")) == before
    run("chmod", "-R", "u+w", site)


@pytest.mark.slow
def test_the_kernel_cache_loads_only_what_is_whole_trusted_and_alike(tmp_path):
    script = """
import logging, numpy as np
from fastarch_kernels.sampling import uniform_samples
logging.basicConfig(level=logging.INFO)
out = np.empty((1, 3)); uniform_samples(np.ones(1, np.uint64), 0, 3, out); print(out)"""

    def run(folder, **settings):
        environment = os.environ | {"FASTARCH_CACHE_DIR": str(folder)} | settings
        done = subprocess.run(
            [sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True
        )
        return done.stdout, "Compiling" in done.stderr

    printed, compiled = run(tmp_path)
    assert compiled
    assert run(tmp_path) == (printed, False)
    (file,) = tmp_path.glob("*/*")
    file.write_bytes(file.read_bytes()[:500])
    assert run(tmp_path) == (printed, True)
    assert run(file / "under-a-file") == (printed, True)
    assert run(tmp_path, NUMBA_OPT="0") == (printed, True)
    file.chmod(0o666)
    assert run(tmp_path) == (printed, True)
    tmp_path.chmod(0o775)
    assert run(tmp_path) == (printed, True)
    assert run(tmp_path, FASTARCH_TRUST_CACHE="1") == (printed, False)


@pytest.mark.slow
def test_a_processor_with_no_wide_vectors_gets_the_same_answer(cli):
    oldest = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = ("solve", CASES / "section-compressed.toml", "--json")
    plain, ours = (json.loads(cli(*command, env=chosen).stdout)["section"] for chosen in (oldest, os.environ))
    assert plain["moment_resistance"] == pytest.approx(247242500, rel=1e-3)
    for name in ("moment_resistance", "shear_resistance", "ultimate_curvature"):
        assert plain[name] == pytest.approx(ours[name], rel=1e-11)


@pytest.mark.slow
def test_after_compile_no_variant_needs_the_compiler(cli, tmp_path):
    cli("init", "beam")
    cli("compile", "beam.toml")
    (tmp_path / "t.csv").write_text("shape,rise,division\ncatenary,1,x\nellipse,1,length\nsine,2,x\n")
    assert "Compiling" not in cli("sweep", "beam.toml", "--out", "r", "--variants", "t.csv").stderr


def test_a_small_model_is_answered_on_an_empty_cache_without_compiling(cli, tmp_path):
    cli("init")
    empty = os.environ | {"FASTARCH_CACHE_DIR": str(tmp_path / "cache")}
    first = cli("solve", "argentobel.toml", "--json", env=empty)
    assert "Compiling" not in first.stderr and not list(tmp_path.glob("cache/*/*"))
    found, compiled = json.loads(first.stdout)["collapse"], fastarch.solve(fastarch.example()).collapse
    assert (found["lower"], found["upper"]) == pytest.approx((compiled.lower, compiled.upper), rel=1e-11)


@pytest.mark.parametrize("file", ["masonry.toml", "lane.toml", "/dev/stdin"])
def test_a_large_model_or_a_pipe_is_compiled_and_no_helper_outlives_a_kill(cli, tmp_path, file):
    """The search for a lane alone is small, but its proof is not."""
    cli("init", "masonry")
    fastarch.save(fastarch.example().replace(lane=2), tmp_path / "lane.toml")
    empty = os.environ | {"FASTARCH_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "solve", file], cwd=tmp_path, env=empty, **pipes) as run:
        run.stdin.write((tmp_path / "masonry.toml").read_text())
        run.stdin.close()
        has_begun = any("Compiling" in line for line in run.stderr)
        helpers = psutil.Process(run.pid).children()
        run.kill()
        assert has_begun and len(helpers) == (sys.platform == "linux" and available_cores() > 1)
        assert not run.stderr.read()  # it ends when the helper does, which has the same pipe
    assert len(list(tmp_path.glob("cache/*/*.bin"))) < 3
