#!/bin/bash
# A Slurm job for a long crude run. It has run only against a stand-in for srun. See docs/long-runs.md.
#
# On CPUs, one rank for each node:
#   sbatch slurm-job.sh MODEL.toml [SAMPLES]
# On NVIDIA GPUs, one rank for each GPU:
#   sbatch --nodes=2 --ntasks-per-node=4 --gpus-per-task=1 --cpus-per-task=4 slurm-job.sh MODEL.toml [SAMPLES]
#
# If time runs out, submit it again, with any number of nodes or GPUs: it continues from the checkpoint.
#
#SBATCH --job-name=hpcrel
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=64
#SBATCH --time=12:00:00
#SBATCH --signal=TERM@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

model=${1:?usage: sbatch slurm-job.sh MODEL.toml [SAMPLES]}
name=${model%.*}

# A job that was given GPUs must fail, and not fall back to its few cores, if it cannot use them.
backend=simd
if [ -n "${SLURM_GPUS_PER_TASK:-}" ] || [ "${SLURM_GPUS_ON_NODE:-0}" != 0 ]; then
  backend=cuda
fi

# Load your site's MPI and .NET here. If that MPI was built without PMIx, write --mpi=pmi2.
fresh=$name.result.json.$SLURM_JOB_ID
status=0
srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  hpcrel run "$model" --method crude --samples "${2:-1e13}" --backend "$backend" --checkpoint "$name.ckpt" \
  --format json >"$fresh" || status=$?

# Only a whole result replaces an earlier one. That of an interrupted run is whole too.
if grep -qx '}' "$fresh"; then
  mv "$fresh" "$name.result.json"
else
  rm "$fresh"
fi
exit "$status"
