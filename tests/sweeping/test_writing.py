"""Full disks, files in the way, stores with one connection, and clusters that go."""

import os
import resource
import subprocess
import threading

import fsspec
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from fsspec.implementations.memory import MemoryFileSystem

import fastarch
import servers
from arches import CASES, COMMAND

BEAM = (CASES / "files/beam.toml").read_text()
SWEEP = "[sweep]\nchunk = 10\n[sweep.vary]\nspan = { start = 4, stop = 8, count = %d }"


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.toml").write_text(BEAM + SWEEP % 200)
    fastarch.sweep(model := fastarch.load(tmp_path / "m.toml"), tmp_path / "plain")
    return model


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "report m.toml --out old.html",
        "export plain --out a.csv",
        "export plain --out a.xlsx",
        "solve m.toml --plot old.png",
        "optimise box.toml --minimise volume --target 0.1 --out best.toml",
        "init",
    ],
)
def test_a_full_disk_leaves_what_was_there(model, cli, tmp_path, command):
    for name in ("old.html", "old.png"):
        (tmp_path / name).write_text("good")
    vary = "[sweep.vary]\nrise = { start = 25, stop = 30, count = 2 }"
    (tmp_path / "box.toml").write_text((CASES / "exact-live.toml").read_text() + vary)
    if "optimise" in command:
        fastarch.optimise(fastarch.load(tmp_path / "box.toml"), "volume", 0.1)  # compiled while there is room
    before = contents(tmp_path)
    done = cli(*command.split(), expect=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert "it cannot be written" in done.stderr
    assert contents(tmp_path) == before


def test_a_page_replaces_a_page_and_no_other_file(model, tmp_path):
    (tmp_path / "t.csv").write_text("span\n5\n")
    before = contents(tmp_path)
    for source in (tmp_path / "plain", model.replace(span=5)):
        for name in before:
            with pytest.raises(fastarch.InputError, match=r"is no page, so it is not overwritten|own file"):
                fastarch.report(source, tmp_path / name)
    assert contents(tmp_path) == before
    (tmp_path / "kept.html").touch(0o600)
    (tmp_path / "link.html").symlink_to("kept.html")
    fastarch.report(model, tmp_path / "link.html")
    assert "Collapse governs" in (tmp_path / "kept.html").read_text()
    assert (tmp_path / "kept.html").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("server", [servers.ftp, servers.sftp])
def test_threads_share_a_store_with_one_connection(model, cli, tmp_path, server):
    (tmp_path / "served").mkdir()
    with server(tmp_path / "served") as url:
        cli("sweep", "m.toml", "--out", f"{url}/r", "--workers", "4", timeout=60)
    assert pd.read_parquet(tmp_path / "served/r").equals(pd.read_parquet(tmp_path / "plain"))


class Share(MemoryFileSystem):
    """It renames as SMB does."""

    protocol = "share"

    @classmethod
    def _strip_protocol(cls, path):
        return super()._strip_protocol(path.removeprefix("share://"))

    def mv(self, source, target, **options):
        if self.exists(target):
            raise OSError("STATUS_OBJECT_NAME_COLLISION")
        self.store[target] = self.store.pop(source)


def test_a_damaged_part_is_redone_where_a_rename_never_replaces(model):
    fsspec.register_implementation("share", Share, clobber=True)
    fastarch.sweep(model, "share://r")
    Share().pipe_file("/r/part-00000003.parquet", b"damaged")
    assert fastarch.sweep(model, "share://r").solved == 10
    assert (fastarch.status("share://r").missing, len(Share().ls("/r"))) == (0, 21)


def local_cluster():
    options = {"processes": False, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    return LocalCluster(n_workers=1, threads_per_worker=1, **options)


@pytest.mark.parametrize("closed", ["client", "cluster", "client beforehand"])
def test_a_sweep_whose_cluster_is_closed_can_be_resumed(model, tmp_path, closed):
    with local_cluster() as cluster, Client(cluster, set_as_default=False) as client:
        close = cluster.close if closed == "cluster" else client.close
        if "beforehand" in closed:
            close()
        with pytest.raises(fastarch.IncompleteRun, match=r"cluster was closed.*resume"):
            fastarch.sweep(model, tmp_path / "r", client, progress=lambda done, count: close())
    fastarch.sweep(model, tmp_path / "r")
    assert pd.read_parquet(tmp_path / "r").equals(pd.read_parquet(tmp_path / "plain"))


def test_the_command_ends_in_one_line_when_its_scheduler_goes(model, tmp_path):
    (tmp_path / "m.toml").write_text(BEAM + SWEEP % 10**6)
    with local_cluster() as cluster:
        command = [*COMMAND, "sweep", "m.toml", "--out", "r", "--scheduler", cluster.scheduler_address]
        environment = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
        run = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, env=environment)
        while run.poll() is None and not list(tmp_path.glob("r/*.parquet")):
            threading.Event().wait(0.01)
    said = run.communicate(timeout=60)[1]
    assert (run.returncode, "Traceback" in said) == (1, False)
    assert "Run the same command to resume" in said
