#!/bin/sh
# matlab.sh FUNCTION.m TASK.mat RUN.mat
# Calls FUNCTION(TASK.mat, RUN.mat) once for each task that dlista sends.
# DLISTA_MATLAB is the interpreter's name or path; the default is Octave if installed, else matlab.
# Paths are passed in environment variables, so they are never evaluated as code.
file=${1%.m}.m
if [ ! -f "$file" ] && [ "$1" != "${1##*/}" ]; then # a bare name may be on MATLAB's path
    echo "matlab.sh: there is no file $file" >&2
    exit 1
fi
DLISTA_DIRECTORY=$(cd "$(dirname "$1")" && pwd) DLISTA_FUNCTION=$(basename "$1" .m) DLISTA_TASK=$2 DLISTA_RUN=$3
export DLISTA_DIRECTORY DLISTA_FUNCTION DLISTA_TASK DLISTA_RUN

# A function of the same name in the working directory would take precedence, so in that case the
# handle is created in FUNCTION.m's directory.
get_handle="estimate = str2func(getenv('DLISTA_FUNCTION'));"
if [ -f "$DLISTA_FUNCTION.m" ] && [ "$DLISTA_DIRECTORY" != "$PWD" ]; then
    get_handle="cd(getenv('DLISTA_DIRECTORY')); $get_handle cd(initial_directory);"
fi

run_task="initial_directory = pwd; $get_handle estimate(getenv('DLISTA_TASK'), getenv('DLISTA_RUN'));"
wait_for_task="fifo = fopen(getenv('DLISTA_NEXT'));"
wait_for_task="$wait_for_task if fifo < 0 || isempty(fread(fifo, 1)), break; end; fclose(fifo);"
loop="addpath(getenv('DLISTA_DIRECTORY')); while true,"

# No state may carry over from one task to the next.
program=${DLISTA_MATLAB:-$(command -v octave || echo matlab)}
case ${program##*/} in
*octave*)
    # Each task runs in a child process. The generators start from a fixed seed, as MATLAB's do.
    seed="rand('state', 1); randn('state', 2); rande('state', 3); randg('state', 4); randp('state', 5);"
    exec "$program" --no-window-system --quiet --no-history --eval "$seed
        function pid = fork_process() % Octave allows fork() only inside a function
            [pid, message] = fork(); if pid < 0, error('fork: %s', message); end
        end
        $loop child = fork_process();
        if child == 0, $run_task break; end;
        [~, status] = waitpid(child);
        if WIFSIGNALED(status), exit(128 + WTERMSIG(status)); end;
        if status ~= 0, exit(WEXITSTATUS(status)); end;
        $wait_for_task end"
    ;;
*)
    # MATLAB cannot fork, so its state is reset.
    reset="fclose('all'); cd(initial_directory); path(initial_path); clear all; rng('default');"
    exec "$program" -batch "$loop initial_path = path; $run_task $reset $wait_for_task end"
    ;;
esac
