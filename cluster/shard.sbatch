#!/usr/bin/env bash
# One task of a job array: shard.sbatch SHARDS FOLDER selfplay|learn FLAG...
# Add your site's partition, account and time limit here, or set SBATCH_PARTITION and its like.
#SBATCH --job-name=musubi
#SBATCH --ntasks=1
#SBATCH --requeue
set -euo pipefail
shards=$1 folder=$2 subcommand=$3 task=$SLURM_ARRAY_TASK_ID
shift 3

flags=(--shard "$task/$shards")
case $subcommand in
    selfplay) flags+=(--out "$folder/shard-$task" --jobs "${SLURM_CPUS_PER_TASK:-1}") ;;
    learn)
        [ ! -e "$folder/shard-$task.model" ] || exit 0
        flags+=(--out "$folder/shard-$task.model" --threads "${SLURM_CPUS_PER_TASK:-1}" --resume)
        ;;
esac
exec "${ENGINE:-engine}" "$subcommand" "${flags[@]}" "$@"
