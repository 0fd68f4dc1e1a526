"""What a folder records of its sweep, and whether another command asks for the same one."""

import hashlib
import importlib.metadata
import json
import logging
import platform
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..batch.columns import Labels
from ..batch.flat import Flat
from ..batch.rows import Rows
from ..errors import InputError, naming
from ..model.sweep import Sweep
from ..solving.columns import cost_of
from ..solving.model import Model, flat_of, variants_of
from ..version import __version__
from .design import extreme_values, unit_samples
from .folder import FORMAT, MANIFEST, Folder
from .identity import CODE

log = logging.getLogger("fastarch")

_CHUNK_MICROSECONDS = 250_000
_LARGEST_CHUNK = 2**17
_PARTS_WANTED = 32
_MAX_PARTS = 10**8
_REFINED_COST = 100.0  # solves, for a variant with a tolerance
_GROWING = ("random", "sobol")  # designs whose first rows do not depend on how many follow


def _chunk_size(model: Model, flat: Flat, table: Rows | None, size: int) -> int:
    """Long enough to hide a task's overhead, short enough to stop promptly and to share out a small sweep."""
    sweep, dearest = model.sweep or Sweep(), variants_of(model)
    chunk = sweep.chunk
    if chunk is None:
        varied: Any = table.given if table else {flat.find(name).name: spread for name, spread in sweep.vary.items()}
        if "segments" in varied:
            values = varied["segments"] if table else extreme_values(flat.find("segments"), varied["segments"])
            dearest = dearest.with_cells({"arch.segments": np.clip(np.nan_to_num(values), 2, 10**6).max()})
        cost = sum(cost_of(dearest, name) for name in model.analysis.run) * (1 + 2 * len(sweep.derivatives))
        cost *= _REFINED_COST if sweep.tolerance else 1.0
        longest = min(_CHUNK_MICROSECONDS / cost, _LARGEST_CHUNK, max(size / _PARTS_WANTED, 1024))
        chunk = 1 << max(int(longest).bit_length() - 1, 0)
    if size > chunk * _MAX_PARTS:
        raise InputError(f"sweep.chunk: the sweep would write more than {_MAX_PARTS:,} files; raise it")
    return chunk


def _as_list_text(column: Any, size: int) -> Iterator[str]:
    """`repr` of a column as a list, a piece at a time."""
    for start in range(0, size, _LARGEST_CHUNK):
        if isinstance(column, Labels):
            cells = [column.names[code] for code in column.codes[start : start + _LARGEST_CHUNK].tolist()]
        else:
            cells = column[start : start + _LARGEST_CHUNK].to_pylist()
        yield (", " if start else "[") + repr(cells)[1:-1]
    yield "]"


def _describe_design(sweep: Sweep, table: Rows | None) -> dict[str, Any]:
    if table:
        digest = hashlib.sha256()
        for name, column in (table.given | table.labels).items():
            digest.update(name.encode())
            if isinstance(column, np.ndarray):
                digest.update(np.ascontiguousarray(column).data)
            else:
                for text in _as_list_text(column, table.size):
                    digest.update(text.encode())
            digest.update(table.empty[name].tobytes() if name in table.empty else b"")
        return {
            "kind": "table",
            "parameters": list(table.given),
            "labels": list(table.labels),
            "content": digest.hexdigest(),
        }
    design: dict[str, Any] = {"kind": sweep.design, "parameters": list(sweep.vary)}
    if sweep.design == "sobol":  # scipy does the scrambling, and another version of it might do it differently
        design["first_points"] = unit_samples(sweep, len(sweep.vary), 0, 2).tolist()
    return design


def new_manifest(model: Model, flat: Flat, table: Rows | None) -> dict[str, Any]:
    sweep = model.sweep or Sweep()
    size = table.size if table else sweep.size
    manifest = {
        "format": FORMAT,
        "model": _dump(model),
        "design": _describe_design(sweep, table),
        "seed": sweep.seed,
        "variants": size,
        "chunk": _chunk_size(model, flat, table, size),
    }
    versions = {name: importlib.metadata.version(name) for name in ("numba", "numpy", "scipy", "pyarrow")}
    identity = hashlib.sha256(json.dumps(manifest).encode()).hexdigest()[:16]
    return manifest | {
        "id": identity,
        "marks_rows": True,
        "versions": {"fastarch": __version__, "code": CODE, "python": platform.python_version(), **versions},
    }


def _dump(model: Model) -> dict[str, Any]:
    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items() if item is not None}
        return [strict(item) for item in value] if isinstance(value, tuple | list) else value

    return dict(strict(model.model_dump()))


def model_of(folder: Folder, manifest: dict[str, Any]) -> Model:
    with naming(f"{folder.name}/{MANIFEST}"):
        return Model(**manifest["model"])


def parameters_in(model: Model, manifest: dict[str, Any]) -> list[str]:
    """Those that vary, as their columns are named."""
    return [flat_of(model).find(name).name for name in manifest["design"]["parameters"]]


def _differences(there: Any, here: Any, key: str) -> Iterator[str]:
    if isinstance(there, dict) and isinstance(here, dict):
        for name in there | here:
            yield from _differences(there.get(name), here.get(name), f"{key}.{name}".lstrip("."))
    elif there != here:
        shown = ("absent" if value is None else json.dumps(value)[:60] for value in (there, here))
        yield "{} is {} there and {} here".format(key, *shown)


def _grown(found: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    """The folder's manifest with more samples, if that is asked for. Its id and its chunk stay, and so its parts."""
    size, model = wanted["variants"], found["model"]
    if found["design"].get("kind") not in _GROWING or not found["variants"] < size <= found["chunk"] * _MAX_PARTS:
        return found
    return found | {"variants": size, "model": model | {"sweep": model.get("sweep", {}) | {"samples": size}}}


def manifest_for(folder: Folder, wanted: dict[str, Any]) -> dict[str, Any]:
    """That of the folder, which is claimed, resumed or grown; or else an error that says how its sweep differs."""
    found = folder.claim(wanted)
    manifest = _grown(found, wanted)
    _check_same_sweep(folder, manifest, wanted)
    if manifest is not found:
        folder.rewrite(manifest)
    return manifest


def _check_same_sweep(folder: Folder, found: dict[str, Any], wanted: dict[str, Any]) -> None:
    """The folder's model is read again first, so that a key that a later release adds makes no difference."""

    def essentials(manifest: dict[str, Any], model: dict[str, Any]) -> dict[str, Any]:
        return {**model, "title": "", "sheet": {}, "design": manifest["design"], "variants": manifest["variants"]}

    there, here = essentials(found, _dump(model_of(folder, found))), essentials(wanted, wanted["model"])
    if differences := list(_differences(there, here, "")):
        mend = "Give a new folder"
        if differences[0].startswith("sweep.samples"):
            mend += f"; only a {' or '.join(_GROWING)} sweep grows, and none shrinks"
        raise InputError(f"{folder.name}: it holds another sweep: {'; '.join(differences[:3])}. {mend}")
    began = found.get("versions", {})
    if began.get("code") != CODE:
        log.warning(
            "This folder was begun with other code (another version or build of fastarch %s). Its old rows are kept, "
            "and new rows may differ from them: see the page on upgrading, or sweep into a new folder.",
            began.get("fastarch", ""),
        )
    elif began.get("numba") != wanted["versions"]["numba"]:
        log.warning(
            "This folder was begun with numba %s; new rows may differ in their last digits.", began.get("numba")
        )
