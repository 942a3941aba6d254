// Encoding and decoding of URL fragments, and the size limits of the web build.
#include "dlista/commands/url_state.h"
#include "dlista/commands/commands.h"
#include "dlista/commands/script.h"
#include "dlista/commands/session.h"
#include "dlista/experiment/sweep_points.h"
#include "dlista/settings/schedule.h"
#include "dlista/settings/variants.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

constexpr int FRAGMENT_SIZE = 64000;

typedef struct {
    FILE *stream;
    bool has_entries;
} FragmentWriter;

static void write_entry(FragmentWriter *writer, const char *name, const char *value)
{
    fprintf(writer->stream, "%s%s=", writer->has_entries ? "&" : "", name);
    writer->has_entries = true;
    for (const unsigned char *cursor = (const unsigned char *)value; *cursor; cursor++)
        fprintf(writer->stream,
                *cursor < 0x80 && (isalnum(*cursor) || strchr("-.,:_", *cursor)) ? "%c" : "%%%02X",
                *cursor);
}

// Path overrides and schedule entries are written in full, after an empty entry that clears the
// base state's list.
static void write_list_entries(FragmentWriter *writer, const Experiment *current,
                               const Experiment *base)
{
    SceneSettings moved = base->scene;
    memcpy(moved.path_overrides, current->scene.path_overrides, sizeof moved.path_overrides);
    moved.path_override_count = current->scene.path_override_count;
    const bool paths_differ = !scene_settings_are_equal(&moved, &base->scene);
    const bool steps_differ = !schedule_equals(&current->schedule, &base->schedule);
    char text[LINE_SIZE];
    if (paths_differ && base->scene.path_override_count > 0)
        write_entry(writer, "path", "");
    for (const PathOverride *path = moved.path_overrides;
         paths_differ && path < moved.path_overrides + moved.path_override_count; path++) {
        LABEL_FORMAT(text, "%d,%d,%s,%s,%s", path->user + 1, path->path + 1,
                     number_format_exact(path->cos).text, number_format_exact_or_inf(path->r).text,
                     number_format_exact(path->gain).text);
        if (path->has_up)
            LABEL_APPEND(text, ",%s", number_format_exact(path->up).text);
        write_entry(writer, "path", text);
    }
    if (steps_differ && base->schedule.change_count > 0)
        write_entry(writer, "after", "");
    for (int i = 0; steps_differ && i < current->schedule.change_count; i++) {
        const ScheduleEntry *change = &current->schedule.changes[i];
        LABEL_FORMAT(
            text, "%d,%s,%s", change->after_iteration,
            hyperparameter_get_setting(change->hyperparameter)->name,
            schedule_format_value(&current->schedule, change->hyperparameter, change->value).text);
        write_entry(writer, "after", text);
    }
}

static void write_index_entry(FragmentWriter *writer, const char *name, int current, int base,
                              const char *none_keyword)
{
    if (current != base)
        write_entry(writer, name,
                    current >= 0 ? short_string_format("%d", current + 1).text : none_keyword);
}

static void write_count_entry(FragmentWriter *writer, const char *name, int current, int base)
{
    if (current != base)
        write_entry(writer, name, short_string_format("%d", current).text);
}

// The variants are written in full, after an entry that removes those of the base state.
static void write_variants(FragmentWriter *writer, const Experiment *current,
                           const Experiment *base)
{
    if (base->variant_count > 0)
        write_entry(writer, "variant", "off");
    for (int i = 0; i < current->variant_count; i++)
        write_entry(writer, "variant", variant_format_definition(&current->variants[i]).text);
}

void url_state_write_fragment(FILE *stream, const AppState *app, const AppSnapshot *base)
{
    FragmentWriter writer = {stream, false};
    const Playback *playback = &app->playback;
    const bool variants_differ =
        !variants_are_equal(&app->settings.experiment, &base->settings.experiment);
    for (int i = 0; setting_get_by_index(i); i++) {
        const SettingKind kind = setting_get_by_index(i)->kind;
        if (kind == SETTING_VARIANT && variants_differ)
            write_variants(&writer, &app->settings.experiment, &base->settings.experiment);
        char current[2 * PATH_SIZE];
        char before[2 * PATH_SIZE];
        setting_format(setting_get_by_index(i), &app->settings, current, sizeof current);
        setting_format(setting_get_by_index(i), &base->settings, before, sizeof before);
        if (setting_get_by_index(i)->subcommands & AT_PROMPT &&
            (!string_equals(current, before) || (kind == SETTING_METHODS && variants_differ)))
            write_entry(&writer, setting_get_by_index(i)->name, current);
    }
    write_list_entries(&writer, &app->settings.experiment, &base->settings.experiment);
    write_index_entry(&writer, "plane-focus", app->focus.plane, base->focus.plane, "");
    write_index_entry(&writer, "focus", app->focus.pane, base->focus.pane, "");
    write_index_entry(&writer, "user", app->focus.user, base->focus.user,
                      app->focus.user == ALL_USERS ? "all" : "auto");
    write_index_entry(&writer, "zoom", app->focus.path, base->focus.path, "off");
    write_index_entry(&writer, "atom", app->focus.atom, base->focus.atom, "off");
    write_count_entry(&writer, "magnify", app->focus.magnification, base->focus.magnification);
    write_count_entry(&writer, "magnify-end", app->focus.curve_zoom, base->focus.curve_zoom);
    const bool is_base_position =
        base->playback.playing
            ? playback->iteration == base->playback.stop_iteration && playback->iteration > 0
            : playback->iteration ==
                  min_int(base->playback.iteration, app_get_playback_config(app).last_iteration);
    if (playback->playing || (is_base_position && playback->phase == base->playback.phase))
        return;
    write_entry(&writer, "at", short_string_format("%d", playback->iteration).text);
    write_count_entry(&writer, "half-step", (int)playback->phase, PHASE_COMPLETE);
}

static void decode_percent_escapes(char *text)
{
    char *output = text;
    for (; *text; text++, output++) {
        const bool escaped =
            text[0] == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]);
        *output = escaped ? (char)strtol((char[]){text[1], text[2], '\0'}, nullptr, 16) : *text;
        text += escaped ? 2 : 0;
    }
    *output = '\0';
}

// Applies one key-value pair: a setting, a preset, a focus field, or a command alias.
[[nodiscard]] static bool apply_entry(Session *session, const char *name, char *value, Error *error)
{
    static const char *const commands[][2] = {{"at", "goto"},
                                              {"after", "at"},
                                              {"path", "path"},
                                              {"magnify", "magnify"},
                                              {"magnify-end", "magnify end"}};
    AppState *app = &session->app;
    const Setting *setting = setting_find(name);
    const struct {
        const char *name;
        int *choice;
    } choices[] = {{"plane-focus", &app->focus.plane},
                   {"focus", &app->focus.pane},
                   {"user", &app->focus.user},
                   {"zoom", &app->focus.path},
                   {"atom", &app->focus.atom}};
    if (setting && setting->subcommands & AT_PROMPT)
        return app_apply_setting(app, setting, value, error) || FAIL_WITHIN(error, "%s", name);
    if (string_equals(name, "preset"))
        return script_run_preset(session, value, error);
    if (string_equals(name, "half-step")) {
        app->playback.phase = string_equals(value, "1") ? PHASE_GRADIENT : PHASE_THRESHOLD;
        return string_equals(value, "1") || string_equals(value, "2") ||
               FAIL_USAGE(error, "half-step: must be 1 or 2, not '%s'", value);
    }
    for (int i = 0; i < COUNT_OF(choices); i++) {
        double number = 0;
        if (!string_equals(name, choices[i].name))
            continue;
        const bool is_keyword =
            i >= 2 && (!value[0] || string_equals(value, "all") || string_equals(value, "off") ||
                       string_equals(value, "auto"));
        if (!(number_parse(value, &number) && number >= 1 && number <= 1e6) && !is_keyword)
            return FAIL_USAGE(error, "%s: must be a number from 1 to 1000000, not '%s'", name,
                              value);
        *choices[i].choice = string_equals(name, "user") && string_equals(value, "auto")
                                 ? AUTO_USER
                                 : (int)clamp_double(number, 0, 1e6) - 1;
        return true;
    }
    if (!value[0] && (string_equals(name, "path") || string_equals(name, "after"))) {
        Experiment *experiment = &app->settings.experiment;
        *(name[0] == 'p' ? &experiment->scene.path_override_count
                         : &experiment->schedule.change_count) = 0;
        return true;
    }
    char arguments[LINE_SIZE] = "";
    bool fits = true;
    while (value && fits)
        fits = STRING_APPEND(arguments, " %s", string_split_item(&value, ","));
    for (int i = 0; i < COUNT_OF(commands); i++) {
        char line[LINE_SIZE];
        if (!string_equals(name, commands[i][0]))
            continue;
        if (!fits || !STRING_FORMAT(line, "%s%s", commands[i][1], arguments))
            return FAIL_USAGE(error, "%s: the value is longer than %zu bytes", name,
                              sizeof line - strlen(commands[i][1]) - 2);
        return script_run_line(session, line, error);
    }
    return FAIL_USAGE(error, "unknown setting '%s'", name);
}

bool url_state_apply_fragment(Session *session, const AppSnapshot *base, const char *fragment,
                              Error *error)
{
    AppState *app = &session->app;
    char copy[FRAGMENT_SIZE];
    app_restore_snapshot(app, base);
    bool applied = STRING_COPY(copy, fragment) ||
                   FAIL_USAGE(error, "the fragment exceeds %d bytes", FRAGMENT_SIZE - 1);
    for (char *rest = copy; applied && rest;) {
        char *value = string_split_token(&rest, "&");
        const char *name = string_split_token(&value, "=");
        value = value ? value : strchr(name, '\0');
        decode_percent_escapes(value);
        applied = !name[0] || apply_entry(session, name, value, error);
    }
    if (applied &&
        check_web_limits(&app->settings.experiment, app_get_view(app)->needs_sweep, error))
        return true;
    app_restore_snapshot(app, base);
    return FAIL_WITHIN(error, "the URL fragment was ignored");
}

[[nodiscard]] static bool check_point_limits(const Experiment *experiment, Error *error)
{
    const SceneSettings *scene = &experiment->scene;
    const int antenna_count = scene_settings_get_antenna_count(scene);
    const int user_count = scene_settings_get_user_count(scene);
    const struct {
        const char *name;
        double count, maximum;
    } sizes[] = {
        {"antennas", antenna_count, 512},
        {"entries in the channel",
         1.0 * antenna_count * user_count * max_int(1, scene->subcarrier_count), 32768},
        {"paths in total", user_count * scene_settings_get_path_count(scene), 200},
        {"pilots", scene->pilot_count, 256},
        {"atoms", scene->atom_count, 2048},
        {"directions in the grid", scene->grid_angle_count, 4096},
        {"iterations", experiment->iteration_count, 2000},
    };
    for (int i = 0; i < COUNT_OF(sizes); i++)
        if (sizes[i].count > sizes[i].maximum)
            return FAIL_USAGE(error, "the web version supports at most %g %s, not %g",
                              sizes[i].maximum, sizes[i].name, sizes[i].count);
    return !scene_settings_has_files(scene) ||
           FAIL_USAGE(error, "the web version cannot read input or array files");
}

bool check_web_limits(const Experiment *experiment, bool as_sweep, Error *error)
{
    const Experiment sweep_settings = as_sweep ? sweep_apply_defaults(experiment) : (Experiment){0};
    bool fits = check_point_limits(experiment, error);
    for (int i = 0; fits && i < experiment->variant_count; i++) {
        const Experiment resolved =
            experiment_resolve_method(experiment, experiment->variants[i].method);
        fits = check_point_limits(&resolved, error);
    }
    for (int i = 0; fits && i < sweep_settings.values.count; i++) {
        Experiment point;
        fits = sweep_get_point_experiment(&sweep_settings, i, &point, error) &&
               check_point_limits(&point, error);
    }
    return fits;
}
