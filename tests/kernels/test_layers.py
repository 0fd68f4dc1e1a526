"""No ring of imports among modules, in either package. import-linter holds the layers."""

import graphlib

import grimp


def test_no_module_imports_itself_by_any_way():
    graph = grimp.build_graph("fastarch", "fastarch_kernels", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)
