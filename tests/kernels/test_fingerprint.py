"""An edit recompiles the kernels that depend on it, and no others."""

import json
import shutil
import subprocess
import sys

import pytest

from arches import ROOT

SCRIPT = """
import json, numba
from fastarch_kernels.core.fingerprint import fingerprint
from fastarch_kernels.programs.certificate import certify_from
from fastarch_kernels.structure import layout, ring
from fastarch_kernels.sections import box, lens, rhombus
of = {"lens": lens.Lens(), "rhombus": rhombus.Rhombus()}
found = {name: fingerprint(certify_from, (numba.typeof(ring.Ring(domain, *range(5))),)) for name, domain in of.items()}
found |= {"layout": fingerprint(layout.lay_out_columns, ()), "box": fingerprint(box.fill_strength, ())}
print(json.dumps(found))"""


def fingerprints(folder, file=None, old="", new=""):
    shutil.copytree(ROOT / "kernels", folder, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
    if file:
        path = folder / "fastarch_kernels" / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))
    return json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=folder))


@pytest.fixture(scope="module")
def unedited(tmp_path_factory):
    return fingerprints(tmp_path_factory.mktemp("kernels"))


@pytest.mark.parametrize(
    ("file", "old", "new", "recompiled"),
    [
        ("programs/four/search.py", "ROUNDING = 4e-15", "\n# A comment.\nROUNDING = 4e-15", set()),
        ("programs/four/search.py", "ROUNDING = 4e-15", "ROUNDING = 5e-15", {"lens", "rhombus"}),
        ("sections/rhombus.py", "if pull > 0.0", "if pull >= 0.0", {"lens", "rhombus"}),
        ("sections/lens.py", "slope = 1.0 + 2.0 * share", "slope = 1.0 + 2.5 * share", {"lens"}),
        ("sections/box.py", "0.5 * depth, steel", "0.4 * depth, steel", {"box"}),
        (
            "programs/program.py",
            "    slack: float\n",
            "    slack: float\n    other: float = 0.0\n",
            {"lens", "rhombus"},
        ),
    ],
    ids=["comment", "constant", "inlined", "one body of a generic", "a callee that is apart", "its result"],
)
def test_what_an_edit_recompiles(unedited, tmp_path, file, old, new, recompiled):
    edited = fingerprints(tmp_path, file, old, new)
    assert {name for name in edited if edited[name] != unedited[name]} == recompiled
