"""A sweep on dask workers that SLURM starts. Needs dask-jobqueue.

    python sweeps/jobqueue.py sweeps/argentobel.toml results/argentobel --jobs 8 --host LOGIN_NODE_ADDRESS

Run it on a node that the compute nodes can reach, with the folder on a shared file system.
"""

import argparse

from dask_jobqueue import SLURMCluster
from distributed import Client

import fastarch

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("model")
parser.add_argument("folder")
parser.add_argument("--jobs", type=int, default=2)
parser.add_argument("--cores", type=int, default=1, help="of each job")
parser.add_argument("--host", default="127.0.0.1", help="where the scheduler listens; the default serves one node only")
options = parser.parse_args()

one_node = ["--host", "127.0.0.1"] if options.host == "127.0.0.1" else []
cluster = SLURMCluster(
    cores=options.cores,
    processes=1,  # the kernels release the GIL, so one process can use all the cores of a job
    memory=f"{1 + options.cores // 4}GiB",
    walltime="01:00:00",
    scheduler_options={"host": options.host, "dashboard_address": "127.0.0.1:0"},
    worker_extra_args=[*one_node, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
)
with cluster, Client(cluster) as client:
    cluster.scale(jobs=options.jobs)
    summary = fastarch.sweep(fastarch.load(options.model), options.folder, client)
print(f"{summary.done:,} variants:", {name: tally.statuses for name, tally in summary.analyses.items()})
