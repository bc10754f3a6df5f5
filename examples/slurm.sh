#!/bin/bash
# A long run under Slurm, on one node or several:  sbatch [--nodes N] slurm.sh INSTANCE RUN_DIR [solve's options]
# Warned of its end, the job stores its best and is queued again. It then goes on from the run directory.
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append

instance=$1 run_dir=$2
shift 2

if [ "$SLURM_JOB_NUM_NODES" -gt 1 ]; then
    RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
    export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
    port=$((20000 + SLURM_JOB_ID % 10000))
    node=(ray start --block --num-cpus "$SLURM_CPUS_PER_TASK" --object-store-memory 500000000)
    "${node[@]}" --head --port "$port" --include-dashboard false &
    until (: <"/dev/tcp/localhost/$port") 2>/dev/null; do
        kill -0 $! || exit 1
        sleep 1
    done
    others=$((SLURM_JOB_NUM_NODES - 1))
    srun --nodes $others --ntasks $others --exclude "$SLURMD_NODENAME" "${node[@]}" --address "$(hostname):$port" &
    set -- --address "$(hostname):$port" "$@"
fi

islands solve "$instance" --run-dir "$run_dir" "$@" &
solver=$!
trap 'warned=yes; kill -USR1 $solver' USR1
# A signal ends a wait early, so the status is that of the last one.
while wait $solver; status=$?; kill -0 $solver 2>/dev/null; do :; done
if [ -n "$warned" ] || [ $status = 1 ]; then
    [ "${SLURM_RESTART_COUNT:-0}" -lt 20 ] && scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
