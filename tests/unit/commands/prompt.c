// Editing, history and completion at the prompt.
#include "../test_support.h"

#include "dlista/commands/keys.h"

TEST(test_prompt_edits_completes_and_recalls_history)
{
    const char *const keys[] = {":", "a",         "n", "t",     "Tab", "2",
                                "μ", "Backspace", "4", "Enter", ":",   "Up"};
    AppState *app = create_app_with_commands("antennas 8; methods ls");
    for (int i = 0; i < COUNT_OF(keys); i++)
        session_handle_key(get_session(app), keys[i]);
    assert_int_equal(app->settings.experiment.scene.antenna_count, 24);
    assert_string_equal(get_session(app)->overlay.line, "antennas 24");
    destroy_app(app);
}

static const char *type_keys(AppState *app, const char *keys)
{
    char copy[256];
    LABEL_COPY(copy, keys);
    for (char *rest = copy; rest;)
        session_handle_key(get_session(app), string_split_token(&rest, " "));
    return get_session(app)->overlay.line;
}

TEST(test_prompt_completes_the_common_prefix)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
    assert_string_equal(type_keys(app, ": g r i Tab"), "grid-");
    assert_contains(get_session(app)->message.text, "grid-angles");
    assert_contains(get_session(app)->message.text, "grid-beta");
    assert_string_equal(type_keys(app, "b Tab"), "grid-beta ");
    assert_string_equal(type_keys(app, "Ctrl-U m e t Tab"), "method");
    destroy_app(app);
}
