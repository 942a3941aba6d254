// Tests of the status lines above the footer.
#include "../test_support.h"

TEST(test_status_lines_introduction_depends_on_delta_only_if_the_method_reads_it)
{
    static const struct {
        const char *commands, *expected;
    } cases[] = {
        {"methods dl-ista", "DL-ISTA moves its guesses"},
        {"methods dl-ista; delta 0", "DL-ISTA picks guesses"},
        {"methods dl-ista-plus,dl-ista; delta 0", "DL-ISTA+ moves its guesses"},
        {"methods ista,dl-ista", " ISTA picks guesses"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
        run_commands(app, cases[i].commands);
        run_commands(app, "first");
        assert_on_screen(app, GLYPHS_BRAILLE, cases[i].expected);
        destroy_app(app);
    }
}
