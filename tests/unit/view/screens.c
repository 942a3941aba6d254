// Compares rendered screens with tests/data/screens.txt. After an intended change, run with
// DLISTA_REWRITE=1 and review the diff.
#include "../test_support.h"
#include "dlista/util/text_file.h"

#include <stdlib.h>
#include <string.h>

constexpr int SCREEN_TEXT_SIZE = 1 << 16;
constexpr int MAX_DIFFERING_CELLS = 4;

static const struct {
    int width, height;
    const char *commands;
} screens[] = {
    {80, 24, "goto 0"},
    {132, 40, "last; pin; mu 1.7x; goto 9; atom next"},
    {96, 28, "present on; last; user all; landscape on"},
    {110, 34, "at 5 delta 3x; last; view diagnostics"},
    {80, 24, "iterations 5; last; view map"},
    {90, 28, "last; view room"},
    {80, 24, "methods dl-ista,p-omp; vary snr; values 3,8,17; trials 5; view sweep"},
    {100, 26, "last; view paths"},
    {110, 32, "goto 4; half-steps on; step; step; view algorithm"},
    {100, 28, "last; view beams"},
    {100, 28,
     "array 7x5; antennas 35; methods dl-ista-plus,dl-ista-auto,ista; last; dictionary on"},
    {80, 24, "r-max inf; last; zoom next"},
    {80, 24, "mu 9x; last"},
};

static bool is_braille(uint32_t code) { return code == ' ' || (code & ~0xffU) == 0x2800; }

// Tolerates MAX_DIFFERING_CELLS differing Braille cells, because rounding on a dot boundary depends
// on the CPU. Returns the remainder of `stored`.
static const char *check_screen(const char *stored, const char *screen)
{
    const char *cursor = screen;
    for (int differing_count = 0; *cursor && *stored;) {
        const uint32_t actual = utf8_decode_next(&cursor);
        const uint32_t expected = utf8_decode_next(&stored);
        if (actual != expected && (!is_braille(actual) || !is_braille(expected) ||
                                   ++differing_count > MAX_DIFFERING_CELLS))
            fail_msg("the screen differs from screens.txt at byte %td:\n%s", cursor - screen,
                     screen);
    }
    assert_int_equal(*cursor, '\0');
    return stored;
}

TEST(test_screens_match_stored_text)
{
    char path[PATH_SIZE];
    Error error;
    assert_true(STRING_FORMAT(path, "%s/tests/data/screens.txt", getenv("SOURCE")));
    FILE *rewritten = getenv("DLISTA_REWRITE") ? fopen(path, "w") : nullptr;
    char *stored = rewritten ? nullptr : text_file_read(path, 1e6, &error);
    char *screen = malloc(SCREEN_TEXT_SIZE);
    const char *cursor = stored;
    assert_true(rewritten || stored);
    for (int i = 0; i < COUNT_OF(screens); i++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "snr 17; seed 5");
        run_commands(app, screens[i].commands);
        get_session(app)->message.text[0] = '\0';
        label_format(screen, SCREEN_TEXT_SIZE, "# %s\n", screens[i].commands);
        render_screen(app, screens[i].width, screens[i].height, GLYPHS_BRAILLE,
                      screen + strlen(screen), SCREEN_TEXT_SIZE - strlen(screen));
        if (rewritten)
            fputs(screen, rewritten);
        else
            cursor = check_screen(cursor, screen);
        destroy_app(app);
    }
    if (rewritten)
        fclose(rewritten);
    free(stored);
    free(screen);
}
