"""What docs/architecture.md promises of the source, where no linter can hold it."""

import ast

from arches import ROOT
from fastarch.model.analysis import NAMES

KERNELS = [path for path in (ROOT / "kernels").rglob("*.py") if path.parent.name != "core"]
PACKAGE = ROOT / "src/fastarch"
ALSO_WORDS = {"section", "creep", "service", "column", "thrust", "rating"}  # of tables, keys and columns


def nodes_in_kernels(kind):
    for path in KERNELS:
        for function in ast.parse(path.read_text()).body:
            if isinstance(function, ast.FunctionDef):
                yield from (
                    (f"{path.name}:{each.lineno}", each) for each in ast.walk(function) if isinstance(each, kind)
                )


def test_no_kernel_writes_to_the_record():
    written = [
        (where, ast.unparse(node)) for where, node in nodes_in_kernels(ast.Attribute) if isinstance(node.ctx, ast.Store)
    ]
    assert len(written) > 100  # to results and to other records
    assert not [where for where, name in written if name.startswith(("v.", "current("))]


def test_every_tolerance_has_a_name():
    numbers = [(where, node.value) for where, node in nodes_in_kernels(ast.Constant) if isinstance(node.value, float)]
    assert not [where for where, value in numbers if value and not 2e-3 < abs(value) < 500]


def test_no_condition_hides_in_the_bounds_of_a_loop():
    loops = nodes_in_kernels(ast.For)
    assert not [where for where, loop in loops if any(isinstance(each, ast.IfExp) for each in ast.walk(loop.iter))]


def test_only_an_analysis_knows_one_by_its_name():
    """Its picture, in plots/, counts as a part of it."""
    own = {PACKAGE / "model/analysis.py", *(PACKAGE / "analyses").glob("*.py")}
    own |= {PACKAGE / f"plots/{name}.py" for name in NAMES}
    naming = [
        f"{path.name}:{node.lineno}"
        for path in set(PACKAGE.rglob("*.py")) - own
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and node.value in set(NAMES) - ALSO_WORDS
    ]
    assert not naming
