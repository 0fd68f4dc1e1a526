"""Sweep a model into a folder."""

import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..batch.cases import check_not_set
from ..batch.columns import Labels
from ..batch.notices import announce
from ..batch.rows import Rows
from ..errors import IncompleteRun, InputError, naming
from ..model.fields import plain_name
from ..solving.model import Model, flat_of
from .cluster import connected, run_on_cluster
from .design import check_design
from .folder import Folder
from .kept import check_kept
from .labels import naming_labels
from .manifest import manifest_for, new_manifest
from .part import Done, Job, ensure_part
from .summary import Summary, new_summary
from .workers import MAX_WORKERS, available_cores, run_on_threads


def _rows_between(table: Rows | None, start: int, stop: int) -> Rows | None:
    if table is None:
        return None
    empty = {name: mask[start:stop] for name, mask in table.empty.items()}
    given = {
        name: Labels(column.codes[start:stop], column.names) if isinstance(column, Labels) else column[start:stop]
        for name, column in table.given.items()
    }
    # `take` copies; a slice of an Arrow array would be sent to the worker with all of its parent.
    labels = {
        name: column[start:stop].combine_chunks().take(np.arange(stop - start)) for name, column in table.labels.items()
    }
    return Rows(stop - start, given, empty, labels)


def _job(model: Model, folder: Folder, manifest: dict[str, Any]) -> Job:
    identity, variants, chunk = (manifest[key] for key in ("id", "variants", "chunk"))
    token, marks_rows = os.urandom(8).hex(), manifest.get("marks_rows", False)
    return Job(model, flat_of(model), folder, identity, variants, chunk, token, naming_labels(manifest), marks_rows)


def _share_of(job: Job, shard: tuple[int, int]) -> tuple[range, int]:
    """The parts of a shard, and their count of variants."""
    indices = range(shard[0], -(-job.variants // job.chunk), shard[1])
    return indices, (len(indices) - 1) * job.chunk + len(range(*job.bounds(indices[-1]))) if indices else 0


def sweep(
    model: Model,
    out: str | os.PathLike[str] = "results",
    client: Any = None,
    *,
    variants: Any = None,
    workers: int | None = None,
    shard: tuple[int, int] = (0, 1),
    progress: Callable[[int, int], None] | None = None,
    stop: threading.Event | None = None,
) -> Summary:
    """Solve many variants of a model into a folder of Parquet files. The same call again resumes.

    A `random` or `sobol` sweep grows in its folder when `samples` is raised.

    Args:
        model: Its `[sweep]` table gives the variants.
        out: The folder: a path, or an fsspec URL.
        client: A dask client, a cluster or a scheduler's address. Without one, threads do the work.
        variants: A DataFrame or a file of variants, in the place of `[sweep.vary]`.
        workers: How many threads; by default, the cores of the job.
        shard: (i, n) does every n-th part from the i-th.
        progress: Called after each part, with the variants done and their count.
        stop: Setting it ends the run early, with `IncompleteRun`.

    Returns:
        A summary: the counts of variants, and for each analysis its statuses and its weakest and strongest variant.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> fastarch.sweep(model, "results").done
    1008
    """
    flat, table = flat_of(model), None
    if not 0 <= shard[0] < shard[1]:
        raise InputError(f"shard: {shard[0]}/{shard[1]} is no shard; give I/N with I from 0 to N - 1")
    if workers is not None and (client is not None or not 1 <= workers <= MAX_WORKERS):
        raise InputError(f"workers: give from 1 to {MAX_WORKERS}, and none with a cluster, which has its own")
    if variants is not None:
        from ..readers.variants_table import read_variants

        table = read_variants(variants, model, flat)
    with naming(model.source):
        if table is None:
            check_design(model.sweep)
        check_not_set(flat, table.given if table else ())
        wanted = new_manifest(model, flat, table)
        check_kept(model, map(plain_name, [*wanted["design"]["parameters"], *wanted["design"].get("labels", ())]))
    folder, stop = Folder.at(out), stop or threading.Event()

    def on_done(done: Done) -> None:
        known = summary.notices
        summary.add(done)
        announce([{text: 1 for text in summary.notices if text not in known}])
        if progress:
            progress(summary.done, summary.variants)

    with connected(client) as cluster:
        manifest = manifest_for(folder, wanted)
        job = _job(model, folder, manifest)
        indices, share = _share_of(job, shard)
        summary = new_summary(model, manifest, share)
        listed = indices if folder.local else folder.parts()  # to ask a store for an absent part costs two requests
        tasks = (partial(ensure_part, job, k, _rows_between(table, *job.bounds(k)), k in listed) for k in indices)
        if cluster is None:
            run_on_threads(tasks, workers or available_cores(), on_done, stop)
        else:
            run_on_cluster(tasks, cluster, on_done, stop)
    if summary.missing:
        raise IncompleteRun(
            f"{folder.name}: stopped with {summary.missing:,} variants to go. Run the same command to resume"
        )
    folder.check_owner(job.identity)
    folder.remove_drafts(indices)
    summary.warn_of_samples_left_out()
    return summary
