#!/usr/bin/env bash
# run.sh SECONDS [TARGET...]: fuzzes each parser for SECONDS, in ./fuzz-work. Requires clang.
# If $FUZZER is the absolute path of a built tests/fuzz/fuzz, nothing is compiled.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
seconds=$1
shift
[ $# -gt 0 ] || set -- table octave npy npz mat selector theme shard script lesson keys options expression
jobs=$(getconf _NPROCESSORS_ONLN)

# Builds in a copy: configure rejects an out-of-tree build if the source tree is configured.
build_fuzzer() {
    (cd "$source" && tar cf - --exclude='*.o' --exclude=.deps --exclude=.dirstamp --exclude=fuzz/fuzz \
        configure.ac Makefile.am src include themes data man tests) | tar xf -
    if [ ! -f Makefile ]; then
        autoreconf -i 2>/dev/null
        ./configure --quiet CC=clang-22 WASM_CC=false \
            CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
    fi
    make -s -j"$jobs" tests/fuzz/fuzz
}

mkdir -p fuzz-work
cd fuzz-work
[ -n "${FUZZER:-}" ] || build_fuzzer
fuzzer=${FUZZER:-tests/fuzz/fuzz}

write_seed_corpus() {
    local data=$source/tests/data
    case $1 in
    table) cp "$data"/equivalent_formats/*.{csv,txt,tsv} . ;;
    octave) cp "$data"/*/octave*.mat . ;;
    npy) cp "$data"/*/*.npy . ;;
    npz) cp "$data"/equivalent_formats/*.npz . ;;
    mat) cp "$data"/equivalent_formats/*.mat "$data/multi_array/many.mat" . ;;
    selector) printf "H(1,:,[1 end-1:4]).'" >a && printf 'c{2}(:,:,1)' >b && printf 's(2).H(:,2,1:2:3)' >c &&
        printf 'complex(H(1:end/2),s(1).H((end+2)/2+0:end-1))' >d ;;
    theme) cp "$source"/themes/* "$data/format-1/own.theme" . ;;
    shard) cp "$data/format-1/sweep.shard" . ;;
    script) cp "$source"/data/presets/* "$data/format-1/state.dlista" . ;;
    lesson) cp "$source"/data/lessons/* . ;;
    keys) printf ':mu 4x\r\033[A\033[<0;3;4M\033[200~a\033[201~?\033[6~.:an\t' >a ;;
    options) printf -- '--mu\n4x\n--size=9x9\n--methods\nls,ista\n--values\n1,2\nmerge\n--\na' >a ;;
    expression) printf 'max(b - gamma/(1 + g/(3*sigma)), 0)' >a && printf 'cycle(t, 2x, k^-t) >= -1e3' >b &&
        printf 'clamp(delta.*newton, -0.3, floor(pi))' >c ;;
    esac
}

run_fuzzer() {
    mkdir -p "corpus/$1"
    (cd "corpus/$1" && write_seed_corpus "$1")
    if FUZZ_TARGET=$1 OPENBLAS_NUM_THREADS=1 "$fuzzer" "corpus/$1" -max_total_time="$seconds" \
        -max_len=4096 -timeout=20 -artifact_prefix="$1-" >"$1.log" 2>&1; then
        echo "PASS: fuzz $1: $(tail -n 1 "$1.log")"
    else
        tail -n 40 "$1.log"
        echo "FAIL: fuzz $1"
        return 1
    fi
}

export -f write_seed_corpus run_fuzzer
export source seconds fuzzer
# shellcheck disable=SC2016 # for the inner shell
printf '%s\n' "$@" | xargs -P "$jobs" -n 1 bash -c 'run_fuzzer "$0"'
