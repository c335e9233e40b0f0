#!/bin/bash
# A Slurm job for a long crude run. UNTESTED: it has not been run under Slurm. See docs/long-runs.md.
#
#   sbatch slurm-job.sh MODEL.toml [SAMPLES]
#
# If time runs out, submit the same line again, with any number of nodes: it continues from the checkpoint.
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

# Load your site's MPI and .NET here. --mpi=pmix suits Open MPI; for MPICH, use --mpi=pmi2.
srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  hpcrel run "$model" --method crude --samples "${2:-1e13}" --checkpoint "$name.ckpt" --format json >"$name.result.json"
