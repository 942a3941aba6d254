// The values, precision and units of caption variables.
#include "../test_support.h"

#include "dlista/lesson/caption_variables.h"

static const char initial_commands[] =
    DISTINCT_SIZES_SCENE "methods dl-ista,ista; iterations 5; snr 17.13; delta 0.237; goto 4";

static void assert_expansions(const AppState *app, const char *const cases[][2], int case_count)
{
    for (int i = 0; i < case_count; i++) {
        char text[128];
        caption_expand_variables(app, cases[i][0], text, sizeof text);
        if (!string_equals(text, cases[i][1]))
            fail_msg("%s expands to '%s', expected '%s'", cases[i][0], text, cases[i][1]);
    }
}

TEST(test_caption_variables_describe_the_scene)
{
    static const char *const cases[][2] = {
        {"{antennas}", "37"},
        {"{receivers}", "29"},
        {"{users}", "3"},
        {"{paths}", "4"},
        {"{total}", "12"},
        {"{pilots}", "7"},
        {"{subcarriers}", "2"},
        {"{atoms}", "41"},
        {"{entries}", "148"}, // 2 · antennas · subcarriers
        {"{unknowns}", "24"}, // paths · (2 + 2 · subcarriers)
        {"{snr}", "17.1 dB"},
        {"{alpha}", "0.654"},
        {"{mu}", "0.0123"},
        {"{delta}", "0.24"},
        {"{frequency}", "2.5 GHz"},
        {"{wavelength}", "120 mm"},
        {"{aperture}", "2.2 m"},
        {"{fraunhofer}", "81.9 m"},
        {"{range}", "12.3 m"},
        {"{bulge}", "0.28 wavelengths"}, // deviation from a plane wave at the end of the array
        {"{iteration} {iteration 2} {iteration ista end}", "4 2 5"},
        {"{nmse p-omp} {mean 1}", "… …"},
        {"{nmes} {x, y} {{users}} {nmse -1} {users", "{nmes} {x, y} {3} {nmse -1} {users"},
    };
    AppState *app = create_app_with_commands(initial_commands);
    run_commands(app, "atoms 41; alpha 0.6543; mu 0.01234; path 2 3 0.6 12.34; zoom 7");
    assert_expansions(app, cases, COUNT_OF(cases));
    destroy_app(app);
}

// These are reference values for seed 1, at the precision that captions display.
TEST(test_caption_variables_describe_the_run)
{
    static const char *const cases[][2] = {
        {"{grid}", "478"},
        {"{reach}", "1.5 m"},
        {"{smear}", "1"},
        {"{ls}", "−6.6 dB"},
        {"{bound}", "−31.0 dB"},
        {"{nmse}", "−4.0 dB"},
        {"{gap}", "27.0 dB"},
        {"{objective}", "108.1"},
        {"{median}", "16 m"},
        {"{each}", "37"},
        {"{edges}", "13"},
        {"{shrinkage}", "85%"},
        {"{estimates}", "71"},
        {"{sharing}", "2"},
        {"{miss}", "23 m"},
        {"{deviation}", "4.4 m"},
        {"{active}", "37"},
        {"{arrived} {found}", "1 1"},
        {"{slow} {oscillating} {diverged}", "0 0 0"},
    };
    static const char *const hidden_cases[][2] = {
        {"{arrived} {found} {median} {shrinkage} {sharing} {miss} {range}", "? ? ? ? ? ? ?"},
        {"{objective}", "108.1"},
    };
    AppState *app = create_app_with_commands(initial_commands);
    assert_expansions(app, cases, COUNT_OF(cases));
    run_commands(app, "hide-truth on");
    assert_expansions(app, hidden_cases, COUNT_OF(hidden_cases));
    destroy_app(app);
}

TEST(test_caption_variables_select_the_method_iteration_and_sweep_point)
{
    AppState *app = create_app_with_commands(initial_commands);
    const IterationRecord *records = get_finished_run(app, "ista")->records;
    assert_near(get_caption_variable(app, "objective ista"), records[4].objective, 0);
    assert_near(get_caption_variable(app, "objective ista 2"), records[2].objective, 0);
    assert_near(get_caption_variable(app, "seconds end ista"), records[5].seconds, 0);
    run_commands(app, "focus 2");
    assert_near(get_caption_variable(app, "nmse 3"), 10 * log10(records[3].nmse), 1e-9);

    run_commands(app, "vary snr; values 3,8; trials 2; view sweep");
    const SweepRow row = sweep_get_row(app_get_sweep(app), 1);
    assert_near(get_caption_variable(app, "mean ista 2"), 10 * log10(row.methods[1].nmse), 1e-9);
    assert_near(get_caption_variable(app, "mean-gap dl-ista 2"),
                10 * log10(row.methods[0].nmse / row.bound), 1e-9);
    assert_expansions(app, (const char *const[][2]){{"{mean 0} {mean 3}", "… …"}}, 1);
    destroy_app(app);
}
