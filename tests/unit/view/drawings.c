// Compares each pane's display list for a small scene with the text in tests/data/display_lists.
// After an intended change, run with DLISTA_REWRITE=1 and review the diff.
#include "../test_support.h"
#include "display_list_text.h"

#include "dlista/plot/json_device.h"
#include "dlista/plot/panel.h"
#include "dlista/util/text_file.h"
#include "dlista/view/page_text_json.h"

#include <stdlib.h>

// All scene dimensions are distinct. The runs are short, because long runs amplify rounding
// differences.
#define SMALL_SCENE                                                                                \
    "antennas 19; users 3; paths 2; pilots 7; atoms 6; iterations 5; snr 17; seed 5; "             \
    "methods dl-ista,p-omp; "

typedef struct {
    const char *name; // Pane name, which is also the name of the expected-output file.
    RenderProfileId profile_id;
    const char *commands;
} DrawingCase;

// Cases with the same name are adjacent, and share a file.
static const DrawingCase cases[] = {
    {"plane", PROFILE_BROWSER, "last; landscape on; pane dl-ista"},
    {"plane", PROFILE_BROWSER, "last; zoom next; atom next; pane dl-ista"},
    {"plane", PROFILE_BROWSER, "goto 2; half-steps on; step 2; pane dl-ista"},
    {"plane", PROFILE_CELLS, "last; r-max inf; dictionary on; pane p-omp"},
    {"objective", PROFILE_BROWSER, "last; pin; mu 0.7x; goto 4; pane objective"},
    {"nmse", PROFILE_BROWSER, "last; at 2 delta 0.6x; goto 4; pane nmse"},
    {"nmse", PROFILE_PRINT, "last; pin; mu 0.7x; last; pane nmse"},
    {"terms", PROFILE_BROWSER, "last; pane terms"},
    {"changes", PROFILE_BROWSER, "last; pane changes"},
    {"stability", PROFILE_BROWSER, "last; pane stability"},
    {"traces", PROFILE_BROWSER, "last; pane traces"},
    {"active", PROFILE_BROWSER, "last; pane active"},
    {"moves", PROFILE_BROWSER, "last; pane moves"},
    {"steps", PROFILE_BROWSER, "at 2 delta 3x; last; pane steps"},
    {"map", PROFILE_PIXELS, "iterations 2; last; pane map; cursor left"},
    {"room", PROFILE_BROWSER, "last; pane room"},
    {"wavefront", PROFILE_BROWSER, "pane wavefront"},
    {"wavefront", PROFILE_BROWSER, "array 2x4; antennas 8; methods ls; pane wavefront"},
    {"cost", PROFILE_BROWSER, "last; pane cost"},
    {"sweep", PROFILE_BROWSER, "vary snr; values 17,3; trials 4; pane sweep"},
    {"sweep", PROFILE_PRINT, "vary mu; values 0.1x,1x; trials 4; quantiles on; pane sweep"},
    {"close-ups", PROFILE_BROWSER, "last; pane close-ups"},
    {"arrived", PROFILE_BROWSER, "last; pane arrived"},
    {"arrived", PROFILE_BROWSER, "last; hide-truth on; pane arrived"},
    {"algorithm", PROFILE_BROWSER, "goto 3; half-steps on; step 2; pane algorithm"},
    {"smear", PROFILE_BROWSER, "pane smear"},
    {"one-atom", PROFILE_BROWSER, "pane one-atom"},
    {"flat-beam", PROFILE_BROWSER, "pane flat-beam"},
    {"beam", PROFILE_SLIDE, "last; pane beam"},
};

static FILE *open_text(ByteBuffer *text)
{
    FILE *stream = open_memstream(&text->data, &text->size);
    assert_non_null(stream);
    return stream;
}

// Compares `actual` with the stored file `name`, or overwrites that file if DLISTA_REWRITE is set.
// Prints the first differing line.
static bool matches_stored_text(const char *name, const char *actual)
{
    char path[PATH_SIZE];
    assert_true(STRING_FORMAT(path, "%s/tests/data/display_lists/%s.txt", getenv("SOURCE"), name));
    if (getenv("DLISTA_REWRITE")) {
        FILE *file = fopen(path, "w");
        assert_non_null(file);
        fputs(actual, file);
        assert_int_equal(fclose(file), 0);
    }
    Error error;
    TextDifference difference;
    char *expected = text_file_read(path, 1e6, &error);
    const bool matches = expected && !find_first_difference(expected, actual, &difference);
    if (!matches)
        print_error("%s: %s\n", path, expected ? difference.text : error.text);
    free(expected);
    return matches;
}

// Replaces the measured times, so that the cost pane is the same on every machine.
static void set_fixed_times(const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count; i++) {
        const Run *run = app_get_run(app, methods.items[i]);
        for (int t = 0; run && t < run->record_count; t++)
            run->records[t].seconds = 0.0037 * (i + 0.1) * (t + 1);
    }
}

static void write_case(FILE *stream, const DrawingCase *drawing)
{
    AppState *app = create_app_with_commands(SMALL_SCENE);
    DisplayList list = {.width = 83, .height = 27, .profile_id = drawing->profile_id};
    run_manager_clear_previous_runs(&app->run_manager);
    run_commands(app, drawing->commands);
    set_fixed_times(app);
    get_session(app)->message.text[0] = '\0';
    view_build_display_list(&list, get_session(app));
    fprintf(stream, "# %s\n", drawing->commands);
    write_display_list(stream, &list, 2);
    display_list_clear(&list);
    destroy_app(app);
}

TEST(test_drawings_of_panes_match_stored_text)
{
    int mismatch_count = 0;
    for (int i = 0; i < COUNT_OF(cases);) {
        const char *name = cases[i].name;
        ByteBuffer text = {0};
        FILE *stream = open_text(&text);
        for (; i < COUNT_OF(cases) && string_equals(cases[i].name, name); i++)
            write_case(stream, &cases[i]);
        fclose(stream);
        mismatch_count += !matches_stored_text(name, text.data);
        free(text.data);
    }
    assert_int_equal(mismatch_count, 0);
}

TEST(test_drawings_cover_every_pane)
{
    for (ViewId view = 0; view < VIEW_COUNT; view++)
        for (const PaneDescriptor *const *pane = view_get_table()[view]->panes; *pane; pane++) {
            int i = 0;
            while (i < COUNT_OF(cases) && !string_equals(cases[i].name, (*pane)->name))
                i++;
            if (i == COUNT_OF(cases))
                fail_msg("pane '%s' has no entry in cases[]", (*pane)->name);
        }
}

TEST(test_drawings_page_text_matches_stored_text)
{
    AppState *app = create_app_with_commands(SMALL_SCENE "pin; mu 0.7x; last; caption NMSE {nmse}");
    const DisplayList list = {.width = 83, .height = 27, .profile_id = PROFILE_BROWSER};
    ByteBuffer text = {0};
    FILE *stream = open_text(&text);
    page_text_write_json(stream, &list, get_session(app));
    fclose(stream);
    assert_true(matches_stored_text("page_text", text.data));
    free(text.data);
    destroy_app(app);
}

TEST(test_drawings_device_calls_match_stored_text)
{
    const DrawStyle style = make_solid_style(COLOUR_GOOD);
    DisplayList list = {.width = 31, .height = 9, .profile_id = PROFILE_PRINT};
    const Theme theme = {.colours = {[COLOUR_TEXT] = {1, 2, 3},
                                     [COLOUR_BACKGROUND] = {250, 245, 240},
                                     [COLOUR_DIM] = {70, 80, 90},
                                     [COLOUR_FRAME] = {151, 163, 171},
                                     [COLOUR_GOOD] = {18, 131, 87}}};
    Panel *panel = display_list_add_panel(&list, (Box){0, 0, 31, 9}, 2);
    panel_set_axes(panel, (Axis){SCALE_LINEAR, 0, 23, .name = "x"},
                   (Axis){SCALE_LOG, 1, 10, .name = "y"});
    for (MarkerShape shape = SHAPE_POINT; shape < SHAPE_COUNT; shape++)
        panel_add_marker(panel, (Point){shape, 7}, shape, style);
    for (Dash dash = LINE_SOLID; dash <= LINE_DASH_DOTS; dash++)
        panel_add_segment(panel, (Point){dash, 2}, (Point){dash + 4, 3}, dash, style);
    panel_add_segment(panel, (Point){13, 2}, (Point){19, 5}, LINE_SOLID, style);
    panel->last->tapered = true;
    panel_add_label(panel, (Point){11, 4}, ALIGN_CENTRE, style, "label");
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "title");

    ByteBuffer text = {0};
    FILE *stream = open_text(&text);
    json_device_write_list(stream, &list, &theme, (Point){7.313, 15.127}, false);
    fclose(stream);
    assert_true(matches_stored_text("device_calls", text.data));
    free(text.data);
    display_list_clear(&list);
}

TEST(test_drawings_comparison_tolerates_only_rounding)
{
    const char *expected = "row 3\nline (1.29, -0.00)\n";
    TextDifference difference;
    assert_false(find_first_difference(expected, "row 3\nline (1.30, 0.01)\n", &difference));
    assert_true(find_first_difference(expected, "row 4\nline (1.29, -0.00)\n", &difference));
    assert_true(find_first_difference(expected, "row 3\nlime (1.29, -0.00)\n", &difference));
    assert_true(find_first_difference(expected, "row 3\n", &difference));
    assert_true(find_first_difference("row 3\n", expected, &difference));
    assert_true(find_first_difference(expected, "row 3\nline (1.31, -0.00)\n", &difference));
    assert_string_equal(
        difference.text,
        "line 2 differs\nexpected: line (1.29, -0.00)\nactual:   line (1.31, -0.00)");
}
