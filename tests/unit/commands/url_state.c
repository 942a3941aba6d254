// Encoding and validation of URL fragments.
#include "../test_support.h"

#include "dlista/commands/saved_state.h"
#include "dlista/commands/url_state.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[4000];
} Text;

static Text serialize_state(const AppState *app, const AppSnapshot *base)
{
    Text text = {""};
    FILE *stream = fmemopen(text.text, sizeof text.text, "w");
    if (base)
        url_state_write_fragment(stream, app, base);
    else
        script_write_state(app, stream);
    fclose(stream);
    return text;
}

static const char base_commands[] =
    DISTINCT_SIZES_SCENE "methods dl-ista,p-omp; path 2 3 0.25 17; at 3 mu 0.5x; play";

TEST(test_url_state_encodes_only_changed_settings)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; play");
    const AppSnapshot base = app_get_snapshot(app);
    assert_string_equal(serialize_state(app, &base).text, "");
    run_commands(app, "mu 2x; snr 0; goto 7");
    assert_string_equal(serialize_state(app, &base).text, "snr=0&mu=2x&at=7");
    destroy_app(app);
}

TEST(test_url_state_round_trips)
{
    static const char *const changes[] = {
        "reseed",
        "path 1 2 -0.3 21 1.5; user 3; zoom 10",
        "mu 3x",
        "at 5 momentum on; at 6 alpha 0.7",
        "focus 2; method cp-sbl; view room; focus 3",
        "user all; caption 5% & <b>é</b>=#",
        "antennas auto; measurements auto; array 5x3; path 1 1 0.1 20 1 0.4",
        "preset classroom",
        "param k=2; threshold max(b - k*gamma^2/b, 0); alpha 3x + 30x*0.9^t; raise alpha",
        "mu 2x; beta (t - 1)/(t + 2); keep Kept; variant 'My rule=ista; threshold hard; param q=1'",
        "threshold max(b - gamma^2/b, 0); delta 0.5/t",
        "zoom 2; magnify 3; magnify end 2; atom 7",
    };
    for (int i = 0; i < COUNT_OF(changes); i++) {
        AppState *sender = create_app_with_commands(base_commands);
        AppState *receiver = create_app_with_commands(base_commands);
        const AppSnapshot base = app_get_snapshot(sender);
        const AppSnapshot receiver_base = app_get_snapshot(receiver);
        Error error;
        run_commands(sender, changes[i]);
        run_commands(sender, "goto 5");
        const Text fragment = serialize_state(sender, &base);
        assert_null(strpbrk(fragment.text, " <>#\"\\"));
        if (!url_state_apply_fragment(get_session(receiver), &receiver_base, fragment.text, &error))
            fail_msg("%s: %s", fragment.text, error.text);
        wait_for_results(receiver);
        assert_string_equal(serialize_state(receiver, nullptr).text,
                            serialize_state(sender, nullptr).text);
        destroy_app(sender);
        destroy_app(receiver);
    }
}

TEST(test_url_state_rejects_an_invalid_fragment_and_keeps_the_state)
{
    static char huge[65000];
    static char long_value[2500] = "after=";
    const char *const cases[][2] = {
        {"snr=3&mu=fast", "mu: "},
        {"snr=3&colour=red", "unknown setting 'colour'"},
        {"figure=a.svg", "unknown setting 'figure'"},
        {"input=H.mat", "cannot read input"},
        {"array=a.csv", "cannot read input"},
        {"antennas=16384", "at most 512 antennas"},
        {"subcarriers=256&users=9", "entries"},
        {"view=sweep&vary=antennas&values=64,4096", "not 4096"},
        {"user=-2", "user: "},
        {"half-step=3", "half-step: "},
        {"focus=all", "focus: "},
        {"path=1,1,7,7", "COS"},
        {"at=%", "must be an integer"},
        {huge, "exceeds 63999 bytes"},
        {long_value, "after: the value is longer than 2396 bytes"},
    };
    memset(long_value + 6, '1', sizeof long_value - 7);
    memset(huge, '&', sizeof huge - 1);
    AppState *app = create_app_with_commands(base_commands);
    const AppSnapshot base = app_get_snapshot(app);
    const Text before = serialize_state(app, nullptr);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_false(url_state_apply_fragment(get_session(app), &base, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
        assert_string_equal(serialize_state(app, nullptr).text, before.text);
    }
    destroy_app(app);
}
