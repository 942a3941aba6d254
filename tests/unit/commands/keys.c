// The effect of every key, from the keyboard and from the remote-control menu.
#include "session_fields.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"

#include <string.h>

typedef struct {
    const char *keys;     // space-separated key names
    const char *setup;    // script that runs before the keys
    const char *expected; // every field that the keys change
} KeyCase;

static const KeyCase default_key_cases[] = {
    {"Space", "", "playing=1"},
    {"Right", "", "iteration=4"},
    {"PgDn", "", "iteration=4"},
    {"Left", "", "iteration=2"},
    {"PgUp", "", "iteration=2"},
    {"Home", "", "iteration=0"},
    {"End", "", "iteration=6"},
    {"r", "play", "iteration=0"},
    {"R", "", "seed=2 | iteration=0"},
    {"+", "speed 10", "speed=15 | message=speed: 15*"},
    {"=", "speed 10", "speed=15 | message=speed: 15*"},
    {"-", "speed 10", "speed=5 | message=speed: 5*"},
    {"s", "", "snr=9"},
    {"S", "", "snr=11"},
    {"a", "", "alpha=0.8408* | highlight=alpha"},
    {"A", "", "alpha=1.1892* | highlight=alpha"},
    {"m", "", "mu=0.8408* | highlight=mu"},
    {"M", "", "mu=1.1892* | highlight=mu"},
    {"d", "", "delta=0.8408* | highlight=delta"},
    {"D", "", "delta=1.1892* | highlight=delta"},
    {"0", "alpha 2x", "alpha=1x | highlight=momentum"},
    {"x", "mu 30x", "mu=1x | delta=* | momentum=on | highlight=momentum | message=applied --mu*"},
    {"Backspace", "", "message=there is nothing to undo"},
    {"W", "", "message=DL-ISTA ends *"},
    {"G", "", "dictionary=on"},
    {"L", "", "line-search=off | highlight=line-search"},
    {"n", "", "momentum=on | highlight=momentum"},
    {"y", "antennas auto; array 4x2", "plane=up-r"},
    {"w", "", "midway=on"},
    {"p", "", "pins=1 | message=pinned as 1"},
    {"P", "pin", "pins=0"},
    {"b", "", "mu=* | delta=* | view=map"},
    {"1", "view room", "view=main"},
    {"2", "", "view=diagnostics"},
    {"3", "", "view=map"},
    {"4", "", "view=room"},
    {"5", "", "view=cost"},
    {"6", "", "view=sweep"},
    {"7", "", "view=paths"},
    {"8", "", "view=algorithm"},
    {"9", "", "view=beams"},
    {"T", "", "hide-truth=on"},
    {"Tab", "", "focus=2"},
    {"Shift-Tab", "", "focus=3"},
    {"f", "", "fill=on"},
    {"c", "", "methods=ff-omp"},
    {"z", "path 2 2 0 20 9", "zoom=4"},
    {"Z", "path 1 1 0 20 9; path 1 2 0.5 20 8; zoom 2", "zoom=1"},
    {"]", "zoom 1", "magnification=1"},
    {"[", "zoom 1; magnify 3", "magnification=2"},
    {"u", "user 1", "user=2"},
    {"i", "", "atom=*"},
    {"I", "atom", "atom=none"},
    {"h", "", "half-steps=on"},
    {"l", "", "landscape=on"},
    {"t", "", "theme=light | message=theme: light"},
    {"g", "", "error=pixels: the terminal reports no graphics protocol*"},
    {"o", "", "loop=on"},
    {"e", "", "error=figure: figure export is not available*"},
    {"v", "", "present=on"},
    {"F5", "", "present=on"},
    {".", "", "overlay=menu"},
    {":", "", "overlay=prompt"},
    {"Esc", "fill on", "fill=off"},
    {"?", "", "overlay=help"},
    {"q", "", "quit=1"},
};

static const KeyCase *find_default_key_case(const char *key)
{
    for (int i = 0; i < COUNT_OF(default_key_cases); i++)
        if (string_equals(default_key_cases[i].keys, key))
            return &default_key_cases[i];
    fail_msg("default_key_cases has no entry for %s", key);
    return nullptr;
}

// If `menu_index` is positive, selects that menu entry instead of pressing the keys.
static bool check_key_case(const KeyCase *row, int menu_index)
{
    AppState *app = create_app_with_commands(
        "antennas 8; users 2; paths 2; methods dl-ista; iterations 6; trials 1; goto 3");
    Session *session = get_session(app);
    run_commands(app, row->setup);
    session->message = (Message){0};
    if (menu_index > 0)
        session_handle_key(session, ".");
    for (int i = 0; i < menu_index; i++)
        session_handle_key(session, "PgDn");
    const SessionFields before = read_session_fields(app);
    ShortString keys = short_string_format("%s", menu_index > 0 ? "." : row->keys);
    for (char *rest = keys.text; rest;)
        session_handle_key(session, string_split_token(&rest, " "));
    const bool matches = check_changed_fields(app, &before, row->keys, row->expected);
    destroy_app(app);
    return matches;
}

TEST(test_keys_change_the_expected_state)
{
    int failure_count = 0;
    for (int i = 0; default_keys[i].key; i++)
        failure_count += !check_key_case(find_default_key_case(default_keys[i].key), 0);
    assert_int_equal(failure_count, 0);
}

TEST(test_keys_menu_entries_match_their_keys)
{
    int failure_count = 0;
    assert_true(menu_count_entries() > 40);
    for (int index = 1; index < menu_count_entries(); index++)
        failure_count += !check_key_case(find_default_key_case(menu_get_entry(index)->key), index);
    assert_int_equal(failure_count, 0);
}

TEST(test_keys_go_to_overlays_and_views_first)
{
    static const KeyCase cases[] = {
        {"Down Down Up Right", "help", "overlay-position=2"},
        {"PgDn Space Left", "help", "overlay-position=31"},
        {"Down PgUp", "help", ""},
        {"Esc", "fill on; help", "overlay=none"},
        {"?", "help", "overlay=none"},
        {"S", "help", "snr=11 | overlay=none"},
        {"Down Down Down Up", "menu", "overlay-position=2"},
        {"Up Down", "menu", ""},
        {"Down Enter", "menu", "playing=1 | overlay-position=1"},
        {"Down Down F5", "menu", "iteration=0 | overlay-position=2"},
        {"Enter", "menu", "overlay=none"},
        {"Esc", "fill on; menu", "overlay=none"},
        {"S", "menu", "snr=11 | overlay=none"},
        {"q Space S Left", "prompt", "prompt=q S"},
        {"a Space b c Space Space Ctrl-W d", "prompt", "prompt=a d"},
        {"a Backspace", "prompt", ""},
        {"Backspace", "prompt", "overlay=none"},
        {"Enter", "prompt", "overlay=none"},
        {"Right", "mu 0.05x; delta 8x; view map", "cursor=1,15"},
        {"Down", "mu 0.05x; delta 8x; view map", "cursor=0,14"},
        {"Left", "mu 8x; delta 0.05x; view map", "cursor=14,0"},
        {"Up", "mu 8x; delta 0.05x; view map", "cursor=15,1"},
        {"Enter", "mu 7.5x; delta 0.051x; view map", "mu=8x | delta=0.05x"},
        {"Up", "path 2 1 0.3 20; view beams", "overrides=(2 1 0.3 23.78 0)"},
        {"Down", "path 2 1 0.3 20; view beams", "overrides=(2 1 0.3 16.82 0)"},
    };
    int failure_count = 0;
    for (int i = 0; i < COUNT_OF(cases); i++)
        failure_count += !check_key_case(&cases[i], 0);
    assert_int_equal(failure_count, 0);
}

TEST(test_keys_escape_keeps_presenter_mode)
{
    AppState *app = create_app_with_commands("antennas 8; methods dl-ista");
    const char *const keys[] = {"F5", ".", "Esc", "Esc", "Esc", "Esc"};
    for (int i = 0; i < COUNT_OF(keys); i++)
        session_handle_key(get_session(app), keys[i]);
    assert_true(app->settings.display.presenter_mode && !get_session(app)->quit &&
                get_session(app)->overlay.kind == OVERLAY_NONE);
    destroy_app(app);
}

TEST(test_keys_have_a_label_and_a_valid_command)
{
    for (int i = 0; get_key_binding(i); i++) {
        const ShortString name = short_string_format(
            "%.*s", (int)strcspn(get_key_binding(i)->command, " "), get_key_binding(i)->command);
        bool known = setting_find(name.text) != nullptr;
        for (int c = 0; command_get_by_index(c); c++)
            known |= string_equals(command_get_by_index(c)->name, name.text);
        assert_true(known);
        assert_non_null(key_binding_get_label(get_key_binding(i)));
    }
}
