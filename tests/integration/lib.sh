# shellcheck shell=bash
# Sourced by every integration test. A test is a function whose name starts with test_. It runs in an
# empty directory, and fails at the first failing command. Arguments select tests by name, without
# that prefix.

SOURCE=${SOURCE:-$(cd "$(dirname "$0")/../.." && pwd)}
DLISTA=${DLISTA:-$SOURCE/dlista}
export SOURCE DLISTA DATA=$SOURCE/tests/data LC_ALL=C.UTF-8
unset NO_COLOR TMUX
selected_tests=$*

# The default scene of a test, in which all sizes differ, as DISTINCT_SIZES_SCENE in the unit tests.
# shellcheck disable=SC2034
distinct_sizes_scene=(--antennas 37 --measurements 29 --users 3 --subcarriers 2 --paths 4 --pilots 7 --iterations 13)

dlista() { "$DLISTA" "$@"; }

fail_test() {
    echo "$*"
    exit 1
}

skip_unless() {
    "$@" >/dev/null 2>&1 || { echo "$*" >"$scratch.skip" && exit 77; }
}

assert_contains() { grep -Eq -- "$2" "$1" || fail_test "no '$2' in $1: $(head -c 2000 "$1")"; }
assert_not_contains() { ! grep -Eq -- "$2" "$1" || fail_test "'$2' in $1: $(head -c 2000 "$1")"; }
assert_equal() { [ "$1" = "$2" ] || fail_test "'$1' is not '$2'"; }
get_last_field() { tail -n 1 | cut -d, -f"$1"; }

# assert_fails STATUS PATTERN ARGUMENT...: dlista exits with STATUS and prints PATTERN to stderr.
assert_fails() {
    local status=0
    dlista "${@:3}" >out 2>err </dev/null || status=$?
    assert_equal "$status: ${*:3}" "$1: ${*:3}"
    assert_contains err "$2"
}

# run_documented_example PAGE FLAG...: runs the first shell block of docs/PAGE. Each command also gets
# the flags and, unless it is a single run, $trial_count trials.
run_documented_example() (
    extra_flags=("${@:2}")
    # shellcheck disable=SC2317 # called by the example
    dlista() {
        local trials=(--trials "${trial_count:-20}")
        [ "$1" != run ] || trials=()
        "$DLISTA" "$@" "${extra_flags[@]}" "${trials[@]}"
    }
    eval "$(awk '/^```/ { if (++fence_count == 2) exit; next } fence_count' "$SOURCE/docs/$1")"
)

wait_until() {
    local deadline=$((SECONDS + ${DLISTA_TEST_TIMEOUT:-60}))
    until "$@"; do
        [ $SECONDS -lt $deadline ] || return 1
        sleep 0.02
    done
}

## A terminal, in a private tmux server.

run_tmux() { tmux -u -S "$PWD/socket" -f /dev/null "$@"; }
send_keys() { run_tmux send-keys "$@"; }
type_text() { run_tmux send-keys -l -- "$1"; }
enter_line() { type_text "$1" && send_keys Enter; }
capture_screen() { run_tmux capture-pane -p "$@" >screen; }
is_text_shown() { run_tmux capture-pane -p >screen && grep -Eq -- "$1" screen; }
is_text_absent() { ! is_text_shown "$1"; }
wait_for_text() { wait_until is_text_shown "$1" || fail_test "never saw '$1': $(cat screen)"; }
wait_for_text_removal() { wait_until is_text_absent "$1" || fail_test "still see '$1': $(cat screen)"; }
get_pid() { cat pid; }

# launch_dlista SIZE ARGUMENTS [ENVIRONMENT]: starts dlista from an interactive shell.
launch_dlista() {
    if [ ! -e socket ]; then
        run_tmux new-session -d -x "${1%x*}" -y "${1#*x}" "PS1='ready>' HISTFILE= bash --norc --noprofile --noediting"
        wait_for_text 'ready>'
    fi
    printf '#!/bin/sh\necho $$ >pid\nexec env TERM=tmux-256color %s "%s" %s\n' "${3:-}" "$DLISTA" "$2" >program
    chmod +x program
    enter_line 'clear; stty -g >modes; ./program'
}

# assert_exit_status STATUS: also asserts that the terminal's modes were restored.
assert_exit_status() {
    wait_for_text 'ready>'
    # shellcheck disable=SC2016 # for the shell in the terminal
    enter_line 'echo "status $? $(stty -g | cmp - modes && echo restored)."'
    wait_for_text 'status [0-9]+ .*\.$'
    assert_contains screen "status $1 restored"
    assert_equal "$(run_tmux display -p '#{alternate_on} #{cursor_flag} #{mouse_any_flag}')" "0 1 0"
}

clean_up() {
    [ ! -e "$scratch/socket" ] || tmux -S "$scratch/socket" kill-server 2>/dev/null
    rm -rf "${scratch:?}" "$scratch.log" "$scratch.skip"
}

run_tests() {
    local names name number=0 scratch status
    names=$(declare -F | sed -n 's/^declare -f test_//p')
    [ -z "$selected_tests" ] || names=$(echo "$selected_tests" | tr ' ' '\n')
    for name in ${DLISTA_SKIP:-}; do
        names=$(echo "$names" | grep -v "^$name")
    done
    echo "1..$(echo "$names" | wc -l)"
    trap 'clean_up; exit 143' TERM
    for name in $names; do
        scratch=$(mktemp -d /tmp/dlista.XXXXXX) # short, for the socket
        (
            set -eE
            trap 'echo "line $LINENO failed: $BASH_COMMAND"' ERR
            cd "$scratch"
            export XDG_CONFIG_HOME=$scratch/config
            "test_$name"
        ) >"$scratch.log" 2>&1
        status=$?
        number=$((number + 1))
        case $status in
        0) echo "ok $number - $name" ;;
        77) echo "ok $number - $name # SKIP this machine fails: $(cat "$scratch.skip")" ;;
        *) echo "not ok $number - $name" && sed 's/^/# /' "$scratch.log" ;;
        esac
        clean_up
    done
}
