// Tests of program lookup, and of long commands and directory paths.
#include "../test_support.h"

#include "dlista/platform/subprocess.h"

#include <glib.h>
#include <stdlib.h>

TEST(test_subprocess_finds_programs_on_path)
{
    assert_true(program_is_installed("sh"));
    assert_false(program_is_installed("dlista-nonexistent-program"));
    assert_false(program_is_installed(".")); // a directory
}

TEST(test_subprocess_runs_long_command_without_truncation)
{
    g_autofree char *command = g_strdup_printf("echo %5000s", "first");
    Subprocess subprocess = {command, {"second", "$third"}, .timeout_seconds = 60};
    JobDirectory directory;
    Error error;
    char output[64];
    assert_true(subprocess_directory_open(&directory, &error));
    assert_true(subprocess_start(&subprocess, &directory, &error));
    while (subprocess_poll(&subprocess))
        continue;
    assert_true(subprocess_finish(&subprocess, &error));
    subprocess_directory_close(&directory);
    subprocess_describe_output(&subprocess, output, sizeof output);
    assert_string_equal(output, "stdout ends with: first second $third");
}

TEST(test_subprocess_directory_rejects_overlong_tmpdir)
{
    g_autofree char *previous = g_strdup(getenv("TMPDIR"));
    g_autofree char *overlong = g_strnfill(PATH_SIZE, 'a');
    JobDirectory directory;
    Error error;
    setenv("TMPDIR", overlong, 1);
    const bool opened = subprocess_directory_open(&directory, &error);
    previous ? setenv("TMPDIR", previous, 1) : unsetenv("TMPDIR");
    assert_false(opened);
    assert_contains(error.text, "TMPDIR is too long");
}
