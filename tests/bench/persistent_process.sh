#!/bin/sh
# persistent_process.sh PROGRAM EXAMPLES: measures a sweep's overhead per trial with an external
# estimator, as the median interval between two calls, timed inside the estimator.
set -eu
program=$1 examples=$2
work_directory=$(mktemp -d)
trap 'rm -rf "$work_directory"' EXIT
export OPENBLAS_NUM_THREADS=1 DLISTA_MATLAB=octave CLOCK="$work_directory/clock"

timestamp='print(__import__("time").time(), file=open(os.environ["CLOCK"], "a"))'
sed "s/^task = /$timestamp; &/; s/task\[\"task_id\"\]})$/&; $timestamp/" "$examples/dl_ista.py" >"$work_directory/timed.py"
timestamp='f = fopen(getenv("CLOCK"), "a"); fprintf(f, "%.6f\\n", time()); fclose(f);'
sed "s/dl_ista(/timed(/; s/^t = load/$timestamp &/; s/^save(.*/& $timestamp/" "$examples/dl_ista.m" >"$work_directory/timed.m"

# measure_overhead LANGUAGE COMMAND
measure_overhead() {
    for iterations in 1 50 100; do
        : >"$CLOCK"
        if ! "$program" sweep --vary snr --values 10 --trials 22 --threads 1 --methods own \
            --iterations $iterations --own "$2" >/dev/null 2>"$work_directory/errors"; then
            echo "the $1 example failed: $(tail -n 1 "$work_directory/errors")"
            return
        fi
        awk 'NR > 1 && NR % 2 { print 1e3 * ($1 - last) } { last = $1 }' "$CLOCK" | sort -n |
            awk -v label="a trial beyond $1's own time, $iterations iteration(s)" 'NR == 11 {
                printf "%-52s %8.3g ms     <= 10    %s\n", label, $1, $1 <= 10 ? "ok" : "MISSED" }'
    done
}

measure_overhead NumPy "${PYTHON:-python3} $work_directory/timed.py"
measure_overhead Octave "sh $examples/matlab.sh $work_directory/timed.m"
