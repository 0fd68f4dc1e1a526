#!/usr/bin/env bash
# A sweep as a SLURM job array. Each task is one shard, and all write to one folder; no scheduler is needed.
#   srun fastarch compile sweeps/argentobel.toml
#   sbatch sweeps/slurm-array.sh sweeps/argentobel.toml results/argentobel
# Submit it from an environment that has fastarch, with the folder on a shared file system.
# After a time limit or a lost node, submit it again: finished parts are kept.
#SBATCH --job-name=fastarch
#SBATCH --array=0-3
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=01:00:00
#SBATCH --output=fastarch-%A-%a.log
set -euo pipefail

model=${1:?give the model file}
folder=${2:?give the result folder}
# The array must count in steps of one. To run only some tasks of it again, set SHARDS to its first size.
if [[ -n ${SHARDS:-} ]]; then
    shard="$SLURM_ARRAY_TASK_ID/$SHARDS"
else
    shard="$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))/$SLURM_ARRAY_TASK_COUNT"
fi

# exec, so that the SIGTERM at the time limit reaches fastarch.
exec fastarch sweep --out "$folder" --shard "$shard" -- "$model"
