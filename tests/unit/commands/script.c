// Script errors, and the length limits of commands and paths.
#include "../test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/commands/saved_state.h"
#include "dlista/commands/script.h"
#include "dlista/util/cooperative_scheduler.h"

#include <string.h>

TEST(test_script_reports_an_invalid_line_and_restores_settings)
{
    char text[] = "snr 3\n\n# remark\nmu fast\n";
    char newer[] = "format 99\n";
    Error error;
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE);
    assert_false(script_run_text(get_session(app), "mine", text, script_run_line, &error));
    assert_contains(error.text, "mine, line 4: mu");
    assert_near(app->settings.experiment.scene.snr, 10, 0);
    assert_false(script_run_text(get_session(app), "mine", newer, script_run_line, &error));
    assert_contains(error.text, "newer dlista");
    destroy_app(app);
}

TEST(test_script_rejects_overlong_paths)
{
    char path[PATH_SIZE + 1] = "";
    Error error;
    AppState *app = create_app_with_commands("antennas 8; methods ls");
    memset(path, 'a', PATH_SIZE);
    assert_false(script_save_state(app, path, &error));
    assert_contains(error.text, "FILE is longer than 1023 bytes");
    assert_false(script_run_text(get_session(app), path, "snr 3", script_run_line, &error));
    assert_contains(error.text, "path is longer than 1023 bytes");

    // The script path "././…/s" and the input path each fit in PATH_SIZE; the joined path does not.
    for (int i = 0; i < PATH_SIZE - 2; i++)
        path[i] = i % 2 ? '/' : '.';
    memcpy(path + PATH_SIZE - 2, "s", 2);
    assert_false(script_run_text(get_session(app), path, "input ./././.", script_run_line, &error));
    assert_contains(error.text, "1023 bytes with the script's directory");
    destroy_app(app);
}

TEST(test_script_reports_overflow_of_the_prompt_command_and_queue)
{
    CooperativeScheduler scheduler = cooperative_scheduler_create();
    AppState *app = create_app_on_scheduler(&scheduler.scheduler);
    Session *session = get_session(app);
    char command[LINE_SIZE + 1] = "";
    Error error;
    memset(command, ' ', LINE_SIZE);
    session_run_command(session, command);
    assert_contains(session->message.text, "longer than 2399 bytes");

    session_handle_key(session, ":");
    for (int i = 0; i < LINE_SIZE; i++)
        session_handle_paste(session, "a");
    assert_contains(session->message.text, "the prompt is limited to 2399 bytes");
    assert_int_equal(strspn(session->overlay.line, "a"), LINE_SIZE - 1);

    session->timeout_seconds = 0;
    assert_false(script_run_text(session, "suspended", "pin", script_run_line, &error));
    session_run_command(session, "snr 3");
    session_run_command(session, command + 5);
    assert_contains(session->message.text, "the command queue exceeds 2399 bytes");
    assert_string_equal(session->pending.queued_commands, "snr 3\n");
    destroy_app(app);
    cooperative_scheduler_close(&scheduler);
}
