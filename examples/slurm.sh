#!/bin/bash
# One scene on all the job's nodes: sbatch examples/slurm.sh SCENE OUT [OPTIONS]
# OUT must be a folder that every node sees. Submit it again, and it goes on from its checkpoint.
#SBATCH --nodes=64
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=16
#SBATCH --time=12:00:00
# Five minutes before the end the ranks get SIGTERM, which makes them save.
#SBATCH --signal=TERM@300

scene=$1 out=$2
shift 2
resume=
[ -e "$out/checkpoint.npz" ] && resume=--resume
exec srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  sphbench run "$scene" --threads "$SLURM_CPUS_PER_TASK" --checkpoint-every 0.1 --out "$out" $resume "$@"
