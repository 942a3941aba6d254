// The header: the scene summary or lesson title, the iteration and the diagnosis.
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

#include <inttypes.h>
#include <string.h>

constexpr int DEFAULT_PROGRESS_WIDTH = 28;
constexpr int MAX_PROGRESS_WIDTH = 37;
constexpr int MIN_WIDE_WIDTH = 110;
constexpr int MAX_ARRAY_NAME_SIZE = 15; // In bytes: 11 characters, an ellipsis and a NUL.

static void add_count(StyledLine *line, const char *setting, const char *noun, int count)
{
    styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "%s%d", line->width ? "  " : "",
                         count);
    style_tag_last_span(line, setting);
    styled_line_add_text(line, make_solid_style(COLOUR_DIM), " %s%s", noun, count == 1 ? "" : "s");
    style_tag_last_span(line, setting);
}

static void add_user(StyledLine *line, const AppState *app)
{
    const int user_count = app_get_scene(app)->data.user_count;
    if (app_get_user(app) == ALL_USERS || user_count == 1)
        add_count(line, "users", "user", user_count);
    else
        style_append_setting(line, "users", "user",
                             short_string_format("%d of %d", app_get_user(app) + 1, user_count),
                             make_solid_style(COLOUR_TEXT));
}

static void add_array_name(StyledLine *line, const SceneSettings *settings)
{
    char name[MAX_ARRAY_NAME_SIZE];
    LABEL_COPY(name, path_get_base_name(settings->array));
    if (settings->array[0] && !string_equals(settings->array, "line"))
        styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "%s%s", line->width ? "  " : "",
                             name);
}

// Describes the settings that all scenes of the sweep share, omitting the swept variable.
static void describe_sweep(StyledLine *line, const Experiment *experiment)
{
    const SceneSettings *scene = &experiment->scene;
    add_array_name(line, scene);
    if (!scene_settings_has_files(scene) && experiment->sweep_variable != VARY_ANTENNAS)
        add_count(line, "antennas", "antenna", scene_settings_get_antenna_count(scene));
    if (scene->measurement_count && experiment->sweep_variable != VARY_MEASUREMENTS)
        add_count(line, "measurements", "output", scene->measurement_count);
    if (!scene->input[0])
        add_count(line, "users", "user", scene_settings_get_user_count(scene));
    if (scene->subcarrier_count > 1 && experiment->sweep_variable != VARY_SUBCARRIERS)
        add_count(line, "subcarriers", "subcarrier", scene->subcarrier_count);
    if (!scene->input[0] && experiment->sweep_variable != VARY_PATHS)
        add_count(line, "paths", "path", scene_settings_get_path_count(scene));
    if (!scene->input[0] && experiment->sweep_variable != VARY_PILOTS)
        add_count(line, "pilots", "pilot",
                  scene->pilot_count ? scene->pilot_count : DEFAULT_PILOTS);
    if (experiment->sweep_variable != VARY_SNR)
        style_append_setting(line, "snr", "SNR",
                             short_string_format("%s dB", style_format_signed(scene->snr, 4).text),
                             make_solid_style(COLOUR_TEXT));
}

static void describe_scene(StyledLine *line, const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    const SceneSettings *settings = &app_get_source(app)->settings;
    const Input *input = app_get_source(app)->input;
    const double wavelength = scene->data.geometry->array.wavelength;
    if (settings->trial > 0 || source_get_trial_count(app_get_source(app)) > 1)
        styled_line_add_text(line, make_solid_style(COLOUR_ACCENT), "%strial %d",
                             line->width ? "  " : "", settings->trial);
    add_array_name(line, settings);
    add_count(line, "antennas", "antenna", scene->data.antenna_count);
    if (line->list->width >= MIN_WIDE_WIDTH) {
        add_count(line, "paths", "path", scene->paths_per_user);
        add_count(line, "pilots", "pilot", scene->data.pilot_count);
        if (!input || settings->frequency > 0 || input->data.wavelength > 0)
            styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "  %s GHz",
                                 number_format_rounded(SPEED_OF_LIGHT / wavelength / 1e9, 3).text);
    }
    add_user(line, app);
    if (scene->data.geometry->combiner.present)
        add_count(line, "measurements", "output", scene->data.measurement_count);
    if (scene->data.subcarrier_count > 1)
        add_count(line, "subcarriers", "subcarrier", scene->data.subcarrier_count);
    if (input)
        styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "  %s",
                             path_get_base_name(input->path));
    if (!source_is_recorded(app_get_source(app)) && !app_get_display(app)->presenter_mode)
        style_append_setting(line, "seed", "seed", short_string_format("%" PRIu64, settings->seed),
                             make_solid_style(COLOUR_TEXT));
}

static void describe_progress(StyledLine *line, const AppState *app, int max_width)
{
    const IterationRecord *record = view_get_displayed_record(app, app_get_primary_method(app));
    const PlaybackConfig playback_config = app_get_playback_config(app);
    const bool playing =
        app_get_playback(app)->playing &&
        (app_get_playback(app)->iteration < playback_config.last_iteration || playback_config.loop);
    const ShortString last = short_string_format("%d", playback_config.last_iteration);
    if (display_list_get_profile(line->list)->is_interactive)
        styled_line_add_text(line, make_solid_style(playing ? COLOUR_GOOD : COLOUR_DIM), "%s ",
                             playing                                ? "▶"
                             : line->list->glyphs == GLYPHS_BRAILLE ? "‖"
                                                                    : "||");
    const Run *run = app_get_run(app, app_get_primary_method(app));
    const bool computed =
        record && app_is_source_current(app) &&
        (run->task.finished || run->record_count > app_get_playback(app)->iteration);
    StyledLine diagnosis = {.list = line->list};
    if (computed)
        widgets_append_diagnosis(&diagnosis, run, record, playing);
    if (max_width >= MAX_PROGRESS_WIDTH && (diagnosis.width < 16 || max_width > 90))
        styled_line_add_text(line, make_solid_style(COLOUR_DIM), "iteration ");
    styled_line_add_text(line, make_bold_style(COLOUR_TEXT), "%d",
                         min_int(app_get_playback(app)->iteration, playback_config.last_iteration));
    style_tag_last_span(line, "iteration");
    styled_line_add_text(line, make_solid_style(COLOUR_DIM), "/%s  ", last.text);
    if (computed)
        widgets_append_diagnosis(line, run, record, playing);
    else
        styled_line_add_text(
            line, make_solid_style(COLOUR_DIM),
            task_is_finished((const Task *)run) && !run_is_complete(run) ? "failed" : "working");
}

// The title has priority. The page number and the user are shortened, then omitted, as `box`
// narrows.
static void describe_lesson(DisplayList *list, const Session *session, Box box)
{
    const AppState *app = session_get_app(session);
    const char *title = session_get_lesson(session)->title;
    const ShortString page_number = short_string_format(
        "%d/%d", session_get_lesson(session)->page + 1, session_get_lesson(session)->page_count);
    const ShortString user = !app_get_scene(app) || app_get_user(app) == ALL_USERS ||
                                     app_get_scene(app)->data.user_count == 1 ||
                                     app_get_view(app)->needs_sweep
                                 ? (ShortString){""}
                                 : short_string_format("  user %d of %d", app_get_user(app) + 1,
                                                       app_get_scene(app)->data.user_count);
    display_list_add_paragraph(list, box, ALIGN_LEFT, make_bold_style(COLOUR_ACCENT), title);
    box_split_left(&box, display_list_measure_text(list, title));
    const int free_width = box.width - 2 - glyphs_measure_text(page_number.text);
    const int user_width =
        glyphs_measure_text(user.text) <= free_width ? glyphs_measure_text(user.text) : 0;
    StyledLine *rest = display_list_add_line(list, box.x, box.y, ALIGN_LEFT);
    if (free_width >= 0)
        styled_line_add_text(rest, make_solid_style(COLOUR_DIM), "  %s%s",
                             free_width - user_width >= 5 ? "page " : "", page_number.text);
    if (user_width > 0)
        styled_line_add_text(rest, make_solid_style(COLOUR_TEXT), "%s", user.text);
}

// Truncates `line` to `max_width` at an item boundary. Each item begins with two spaces.
static void truncate_items(StyledLine *line, int max_width)
{
    int width = 0;
    for (Span *span = line->first; span && width <= max_width; span = span->next) {
        width += glyphs_measure_text(span->text);
        if (width <= max_width && (!span->next || string_starts_with(span->next->text, "  "))) {
            line->last = span;
            line->width = width;
        }
    }
    if (line->last)
        line->last->next = nullptr;
}

void widgets_draw_header(DisplayList *list, const Session *session, Box row)
{
    const AppState *app = session_get_app(session);
    const LessonState *lesson = session_get_lesson(session);
    const bool is_sweep = app_get_view(app)->needs_sweep && app_get_sweep(app);
    StyledLine *left = display_list_add_line(list, row.x + 1, row.y, ALIGN_LEFT);
    StyledLine *right = display_list_add_line(list, row.x + row.width - 1, row.y, ALIGN_RIGHT);
    if (!is_sweep && app_get_scene(app) && !(lesson->text && view_shows_truth_only(app)))
        describe_progress(right, app,
                          row.width - display_list_measure_text(list, lesson->title) -
                              glyphs_measure_text("1.   page 1/1   "));
    const int max_width = row.width - right->width - 3;
    if (lesson->text && !display_list_get_profile(list)->has_external_captions) {
        describe_lesson(list, session, (Box){left->x, row.y, max_width, 1});
        return;
    }
    if (display_list_get_profile(list)->is_interactive)
        styled_line_add_text(left, make_bold_style(COLOUR_ACCENT), "dlista");
    if (is_sweep)
        describe_sweep(left, &app_get_sweep(app)->experiment);
    else if (app_get_scene(app))
        describe_scene(left, app);
    // Reserve a constant width for the iteration and status, so that the item count is stable
    // during playback.
    truncate_items(left, right->width ? min_int(max_width, row.width - DEFAULT_PROGRESS_WIDTH - 3)
                                      : max_width);
}
