# shellcheck shell=bash disable=SC2034
# Sourced by the tests of external estimators.
# shellcheck source=tests/integration/lib.sh
. "$(dirname "$0")/lib.sh"

examples=$SOURCE/data/examples
small=(--antennas 32 --users 2 --paths 3 --pilots 8 --iterations 8)
export OPENBLAS_NUM_THREADS=1

# Sets $python. bootstrap installs NumPy for /usr/bin/python3, which may not be first on PATH.
find_numpy() {
    for python in python3 /usr/bin/python3; do
        ! "$python" -c 'import numpy, scipy' 2>/dev/null || return 0
    done
    skip_unless python3 -c 'import numpy, scipy'
}

record_trace() { dlista scene task.mat "$@" && "$python" "$examples/dl_ista.py" task.mat run.mat; }

has_exited() { ! kill -0 "$(cat "$1")" 2>/dev/null || grep -qs ') Z' "/proc/$(cat "$1")/stat"; }
is_tmpdir_empty() { [ -z "$(ls -A "$TMPDIR")" ]; }
write_blocking_program() {
    mkdir "it's a \$(touch x) directory" && export TMPDIR=$PWD/"it's a \$(touch x) directory"
    # shellcheck disable=SC2016 # expanded by the generated script
    echo 'ls -ld "$(dirname "$1")" >mode; echo waiting >&2; sleep 600 & echo $! >child.new; mv child.new child; wait' >blocking_program
}

# write_ls_estimator PYTHON: writes mine.py, which computes the least-squares H and then runs PYTHON.
write_ls_estimator() {
    printf 'import sys, numpy as np, scipy.io as s, scipy.sparse\nt = s.loadmat(sys.argv[1]); to = sys.argv[2]\nH = t["Y"] @ np.linalg.pinv(t["P"])\n%s\n' "$1" >mine.py
}

# write_logging_example EDIT: writes the example as mine.py with the sed script EDIT applied.
# The program logs its session ID for each task.
write_logging_example() {
    sed "s/^task = /print(os.getsid(0), file=open('pids.log', 'a')); &/; ${1:-}" "$examples/dl_ista.py" >mine.new
    : >pids.log
    mv mine.new mine.py
}
# add_outputs ENTRIES: prints a sed script that adds Python dictionary entries to the example's output.
add_outputs() { echo "s/\"delta\": delta}/\"delta\": delta, $1}/"; }
count_tasks_and_processes() { echo "$(wc -l <pids.log | xargs) $(sort -u pids.log | wc -l | xargs)"; }
trials=(sweep "${distinct_sizes_scene[@]}" --vary snr --values '3,17' --trials 3 --methods own)
