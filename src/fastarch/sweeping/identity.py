"""Which code this is. Two installs with one version number can differ."""

import hashlib
from pathlib import Path

import fastarch_kernels


def _hash_of_sources() -> str:
    digest = hashlib.sha256()
    for package in (Path(fastarch_kernels.__file__).parent, Path(__file__).parents[1]):
        for path in sorted(package.rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


CODE = _hash_of_sources()  # on import, as a long-lived worker keeps its code when the files change
