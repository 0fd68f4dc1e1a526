"""Which code this is. Two installs with one version number can differ."""

import hashlib
from pathlib import Path

from fastarch_kernels.cache import source_hash


def _hash_of_sources() -> str:
    digest = hashlib.sha256(source_hash().encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


CODE = _hash_of_sources()  # on import, as a long-lived worker keeps its code when the files change
