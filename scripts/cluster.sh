#!/usr/bin/env bash
# Tries the manual's cluster recipes for real: one batch as a plain run, as a Slurm array of which a
# shard is cancelled and submitted again, and under GNU parallel. All three must give one summary,
# and the run that merges the shards must take no more memory for long reports than for short ones.
#
# Usage: scripts/cluster.sh [JOBS]   (default 10000), after `npm run build`
# Needs Debian's slurmctld, slurmd, slurm-client (or slurm-wlm), munge and parallel. The one-node
# Slurm is private: it runs as you, from a temporary folder, on loopback, and ends with this script.
set -euo pipefail
jobs=${1:-10000}
shards=4
port=${SLURM_TEST_PORT:-26817}
root=$(cd "$(dirname "$0")/.." && pwd)
PATH=$PATH:/usr/sbin

fail() { echo "cluster.sh: $*" >&2; exit 1; }
for program in munged mungekey slurmctld slurmd sbatch parallel; do
  command -v $program >/dev/null || fail "$program is missing: apt-get install slurm-wlm munge parallel"
done
# Slurm can be told to listen only on the address of the host's name, and on no other.
host=$(hostname -s)
[[ $(getent ahostsv4 "$(hostname)") == 127.* ]] ||
  fail "the name $(hostname) is not a loopback address in /etc/hosts, so Slurm would be open to the network"

work=$(mktemp -d)
daemons=()
stop() {
  local status=$?
  [ ${#daemons[@]} = 0 ] || { timeout 10 scancel --user "$(id -un)" || true; kill "${daemons[@]}" || true; wait; }
  if [ $status = 0 ]; then rm -rf "$work"; else echo "The logs are in $work" >&2; fi
}
trap stop EXIT
cd "$work"

# await WHAT SECONDS COMMAND...: waits until the command succeeds.
await() {
  local what=$1 deadline=$((SECONDS + $2))
  shift 2
  until "$@"; do
    [ $SECONDS -lt $deadline ] || fail "gave up waiting for $what"
    sleep 0.5
  done
}

start_slurm() {
  chmod 711 .
  mkdir state spool
  mungekey --create --keyfile munge.key
  export SLURM_CONF=$work/slurm.conf
  cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=all Nodes=ALL Default=YES
END
  munged --foreground --socket "$work/munge.socket" --key-file "$work/munge.key" \
    --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >munged.log 2>&1 &
  daemons+=($!)
  await munged 30 test -S munge.socket
  slurmctld -D >slurmctld.log 2>&1 &
  daemons+=($!)
  slurmd -D >slurmd.log 2>&1 &
  daemons+=($!)
  node_is_idle() { [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; }
  await 'the Slurm node' 60 node_is_idle
}

install_command() {
  mkdir bin
  ln -s "$root/dist/cli.js" bin/maude-slice
  PATH=$work/bin:$PATH
  cp "$root/maude/examples/ledger.maude" .
}

# write_jobs JOBS STEPS: payments on a ledger. One in fifty has a misspelt term, so that failures are merged too.
write_jobs() {
  node -e '
    const jobs = Array.from({ length: Number(process.argv[1]) }, (_, i) => ({
      term: `< ann | ${1000 + i} >` +
        ` ; ${["take", "put"][i % 2]}(${i % 50 === 7 ? "an" : "ann"}, 5)`.repeat(process.argv[2]) +
        (i % 3 ? " ; < bob | 7 > ; put(bob, 2)" : ""),
    }));
    const defaults = { file: "ledger.maude", command: "rewrite", observe: "< ann | _ >" };
    console.log(JSON.stringify({ version: 1, defaults, jobs }));
  ' "$@" >jobs.json
}

# A batch with a misspelt term exits 2.
batch() { maude-slice batch jobs.json "$@" || [ $? = 2 ]; }
# The run that takes over the results. It leaves its peak memory, in megabytes, in the file "peak".
merge() {
  echo 'process.on("exit", () => require("fs").writeFileSync("peak", `${process.resourceUsage().maxRSS >> 10}`));' >peak.cjs
  NODE_OPTIONS="--require $work/peak.cjs" batch "$@" --jobs 1 >merge.log 2>&1
}
megabytes() { du --apparent-size --summarize --block-size=1M "$1" | cut -f1; }
has_left_queue() { [ -z "$(squeue --noheader --jobs "$1" 2>/dev/null)" ]; }
submit() {
  sbatch --parsable --array="$1" --cpus-per-task=1 \
    --wrap "maude-slice batch jobs.json --out slurm --jobs 1 --shard \"\$SLURM_ARRAY_TASK_ID/$shards\""
}
# The jobs of the first shard are jobs-1, jobs-5, jobs-9 and so on.
first_shard_done() {
  find slurm/results -name '*.json' 2>/dev/null | awk -F'[-.]' "\$2 % $shards == 1" | wc -l
}
is_half_done() { [ "$(first_shard_done)" -ge $((jobs / shards / 2)) ]; }

# check NAME LOG: the merging run had nothing left to do, and its files are those of the plain run.
check() {
  grep -q "note: $jobs of the jobs were done by an earlier run" "$2" || fail "$1 lost results"
  for file in summary.jsonl index.html results failures; do
    diff -r "plain/$file" "$1/$file" >/dev/null || fail "$1/$file differs from the plain run's"
  done
  [ "$(cat "$1"/summary-*.jsonl | sort)" = "$(sort plain/summary.jsonl)" ] ||
    fail "the shards of $1 do not count each job once"
  echo "$1: the same $jobs results, summary and index as the plain run (at $SECONDS s)"
}

install_command
write_jobs "$jobs" 1
start_slurm
echo "$(sinfo --version) is up, with $(nproc) CPUs"

batch --out plain >plain.log 2>&1
echo "plain: $(grep -m1 -E '^[0-9,]+ jobs' plain.log) (at $SECONDS s)"

array=$(submit 1-$shards)
await 'half of the first shard' 7200 is_half_done
scancel "${array}_1"
await 'the cancelled shard' 120 has_left_queue "${array}_1"
grep 'interrupted with' "slurm-${array}_1.out" || fail 'the first shard ended before it was cancelled: use more jobs'
again=$(submit 1)
merge=$(sbatch --parsable --dependency="afterany:$array:$again" \
  --wrap 'maude-slice batch jobs.json --out slurm --jobs 1')
await 'the merging run' 7200 has_left_queue "$merge"
grep 'done by an earlier run' "slurm-${again}_1.out" || fail 'the second try did not resume'
check slurm "slurm-$merge.out"

# parallel exits with the number of shards that hold a failed job.
seq $shards | parallel --will-cite "maude-slice batch jobs.json --out parallel --jobs 1 --shard {}/$shards" \
  >parallel.log 2>&1 || true
merge --out parallel
check parallel merge.log
echo "merging $(megabytes parallel/results) MB of results took $(<peak) MB of memory"

# The same jobs but for their length, so that only the size of the reports differs.
for steps in 1 150; do
  write_jobs 40 $steps
  batch --out "long-$steps" >long.log 2>&1
  merge --out "long-$steps"
  echo "merging 40 jobs with $(megabytes "long-$steps/results") MB of results took $(<peak) MB of memory"
  peaks+=("$(<peak)")
done
[ $((peaks[1] * 4)) -le $((peaks[0] * 5)) ] || fail "the merging run's memory grows with the reports"
