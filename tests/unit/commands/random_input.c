// Properties of seeded random sequences of keys, commands and mouse events: every state is
// preserved by the :save and URL round trips, and undo restores every earlier experiment.
#include "session_fields.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/commands/mouse.h"
#include "dlista/commands/saved_state.h"
#include "dlista/commands/script.h"
#include "dlista/commands/url_state.h"

#include <stdlib.h>
#include <string.h>

static const char initial_commands[] =
    "antennas 13; users 3; paths 2; pilots 5; iterations 4; picks 4; trials 3; values 3,8; "
    "methods dl-ista,ista,p-omp";

constexpr int STEP_COUNT = 25;

// Neither a saved script nor a URL stores these fields.
#define TRANSIENT_FIELDS                                                                           \
    " playing stop highlight cursor overlay overlay-position prompt quit message error "

typedef struct {
    AppState *app;
    RandomState random;
    char log[4000]; // the seed and the inputs sent, for failure messages
} InputSequence;

typedef void InputGenerator(InputSequence *sequence);

static int draw_index(InputSequence *sequence, int count)
{
    return (int)(count * random_sample_uniform(&sequence->random));
}

// Excludes commands that start long runs, use files or lessons, or modify the undo stack.
static bool is_excluded(const char *command)
{
    return strstr(" undo fix tune why method save script figure tour preset reset ",
                  short_string_format(" %.*s ", (int)strcspn(command, " "), command).text);
}

static void send_random_key(InputSequence *sequence)
{
    Session *session = get_session(sequence->app);
    int binding_count = 0;
    while (get_key_binding(binding_count))
        binding_count++;
    const KeyBinding *binding = get_key_binding(draw_index(sequence, binding_count));
    const bool closes_overlay =
        session->overlay.kind == OVERLAY_MENU || session->overlay.kind == OVERLAY_PROMPT;
    const char *key = is_excluded(binding->command) || closes_overlay ? "Esc" : binding->key;
    LABEL_APPEND(sequence->log, " %s", key);
    session_handle_key(session, key);
}

// Tries several arguments, because most are invalid for any one command.
static void send_random_command(InputSequence *sequence)
{
    // clang-format off
    static const char *const arguments[] = {
        "", "", "0", "1", "2", "3", "7", "2.5", "-1", "off", "previous", "in", "out", "all",
        "end 2", "nearer", "further", "left", "down", "snr", "mu", "nmse", "ista", "2 mu 3x",
        "1 momentum on", "2 1 0.3 14", "4 1 0.3 14", "3 2 -0.6 31 1.3 0.2", "1 1 0.9 9 1 0.9"};
    // clang-format on
    Session *session = get_session(sequence->app);
    int command_count = 0;
    while (command_get_by_index(command_count))
        command_count++;
    const Command *command = command_get_by_index(draw_index(sequence, command_count));
    for (int attempt = 0; attempt < 12 && !is_excluded(command->name); attempt++) {
        const ShortString line = short_string_format(
            "%s %s", command->name, arguments[draw_index(sequence, COUNT_OF(arguments))]);
        const Experiment before = sequence->app->settings.experiment;
        session_run_command(session, line.text);
        if (!session->message.is_error || !session->message.text[0]) {
            LABEL_APPEND(sequence->log, " %s;", line.text);
            return;
        }
        if (!experiment_equals(&before, &sequence->app->settings.experiment))
            fail_msg("%s '%s' failed but changed the experiment", sequence->log, line.text);
    }
}

// Scrolls, clicks or drags, at a random cell or at a path marker.
static void send_random_mouse_event(InputSequence *sequence)
{
    static const char *const views[] = {"main", "main", "main", "map", "room", "paths", "beams"};
    Session *session = get_session(sequence->app);
    DisplayList list = {.width = 131, .height = 37};
    MouseState mouse = {0};
    const char *view = views[draw_index(sequence, COUNT_OF(views))];
    run_commands(sequence->app, short_string_format("view %s; goto 3", view).text);
    view_build_display_list(&list, session);
    const Panel *panel = &list.panels[draw_index(sequence, list.panel_count)];
    Point position;
    position.x = draw_index(sequence, list.width) + 0.5;
    position.y = draw_index(sequence, list.height) + 0.5;
    for (const Primitive *item = draw_index(sequence, 2) ? panel->first : nullptr; item;
         item = item->next)
        if (item->path)
            position = (Point){floor(item->position.x) + 0.5, floor(item->position.y) + 0.5};
    const MouseAction action = (MouseAction)draw_index(sequence, MOUSE_WHEEL_DOWN + 1);
    LABEL_APPEND(sequence->log, " %s: action %d at %g,%g;", view, (int)action, position.x,
                 position.y);
    if (action == MOUSE_DRAG || action == MOUSE_RELEASE)
        mouse_handle_event(&mouse, session, &list, MOUSE_PRESS, position);
    if (action == MOUSE_DRAG) {
        position.x += draw_index(sequence, 9) - 4;
        position.y += draw_index(sequence, 5) - 2;
    }
    mouse_handle_event(&mouse, session, &list, action, position);
    display_list_clear(&list);
}

static void assert_same_fields(const InputSequence *sequence, AppState *restored,
                               const char *serialized, const char *ignored_names)
{
    const SessionFields expected = read_session_fields(sequence->app);
    const SessionFields actual = read_session_fields(restored);
    const SessionFields changes = diff_session_fields(&expected, &actual, ignored_names);
    if (changes.text[0])
        fail_msg("%s\nrestored %s\ninstead of %s\nfrom %s", sequence->log, changes.text,
                 diff_session_fields(&actual, &expected, ignored_names).text, serialized);
}

static void assert_script_restores_state(const InputSequence *sequence, AppState *restored)
{
    ByteBuffer script = {0};
    Error error;
    FILE *stream = open_memstream(&script.data, &script.size);
    script_write_state(sequence->app, stream);
    fclose(stream);
    if (!script_run_text(get_session(restored), "saved", script.data, script_run_line, &error))
        fail_msg("%s\n%s\n%s", sequence->log, error.text, script.data);
    // Display preferences are not saved, and magnification is saved only with a zoomed path.
    assert_same_fields(sequence, restored, script.data,
                       TRANSIENT_FIELDS "theme speed loop present magnification ");
    if (sequence->app->focus.path != NONE)
        assert_int_equal(restored->focus.magnification, sequence->app->focus.magnification);
    free(script.data);
}

static void assert_url_restores_state(const InputSequence *sequence, AppState *restored,
                                      const AppSnapshot *base, const AppSnapshot *restored_base)
{
    ByteBuffer fragment = {0};
    Error error;
    FILE *stream = open_memstream(&fragment.data, &fragment.size);
    url_state_write_fragment(stream, sequence->app, base);
    fclose(stream);
    if (!url_state_apply_fragment(get_session(restored), restored_base, fragment.data, &error))
        fail_msg("%s\n%s\n%s", sequence->log, error.text, fragment.data);
    // A URL stores the iteration only while playback is paused.
    assert_same_fields(sequence, restored, fragment.data,
                       TRANSIENT_FIELDS "pins iteration phase magnification curve-zoom atom ");
    if (!sequence->app->playback.playing)
        assert_int_equal(restored->playback.iteration, sequence->app->playback.iteration);
    free(fragment.data);
}

static void check_input_sequence(InputGenerator *send_input, int seed)
{
    static Experiment experiments[STEP_COUNT + 1]; // consecutive entries differ
    InputSequence sequence = {create_app_with_commands(initial_commands),
                              random_create_stream((Seed){(uint64_t)seed, 0}, STREAM_PATHS, 0), ""};
    AppState *script_app = create_app_with_commands(initial_commands);
    AppState *url_app = create_app_with_commands(initial_commands);
    Session *session = get_session(sequence.app);
    const Experiment *experiment = &sequence.app->settings.experiment;
    const AppSnapshot base = app_get_snapshot(sequence.app);
    const AppSnapshot url_base = app_get_snapshot(url_app);
    int change_count = 0;
    experiments[0] = *experiment;
    LABEL_FORMAT(sequence.log, "seed %d:", seed);
    for (int step = 0; step < STEP_COUNT; step++) {
        session->undo_stack.changed_at = -INFINITY; // disables coalescing
        send_input(&sequence);
        read_session_fields(sequence.app); // waits for the results
        if (!experiment_equals(experiment, &experiments[change_count]))
            experiments[++change_count] = *experiment;
        assert_script_restores_state(&sequence, script_app);
        assert_url_restores_state(&sequence, url_app, &base, &url_base);
    }
    while (change_count-- > 0) {
        session_run_command(session, "undo");
        if (!experiment_equals(experiment, &experiments[change_count]))
            fail_msg("%s\nundo did not restore experiment %d", sequence.log, change_count);
    }
    session_run_command(session, "undo");
    assert_string_equal(session->message.text, "there is nothing to undo");
    destroy_app(url_app);
    destroy_app(script_app);
    destroy_app(sequence.app);
}

TEST(test_random_input_keys_survive_save_url_and_undo)
{
    for (int seed = 1; seed <= 16; seed++)
        check_input_sequence(send_random_key, seed);
}

TEST(test_random_input_commands_survive_save_url_and_undo)
{
    for (int seed = 1; seed <= 16; seed++)
        check_input_sequence(send_random_command, seed);
}

TEST(test_random_input_mouse_events_survive_save_url_and_undo)
{
    for (int seed = 1; seed <= 4; seed++)
        check_input_sequence(send_random_mouse_event, seed);
}
