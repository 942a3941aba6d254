// The web page's sliders, switches and text inputs: which to show, their values, and their
// commands.
#include "web.h"

#include "dlista/commands/commands.h"
#include "dlista/experiment/sweep_points.h"
#include "dlista/plot/json_device.h"
#include "dlista/view/style.h"

#include <string.h>

constexpr int STEPS_PER_DOUBLING = 4;                   // slider steps; matches :raise and :lower
constexpr int PARAMETER_STEPS = 4 * STEPS_PER_DOUBLING; // from the middle to 16 times the value
constexpr int RANGE_STEPS = 100;
static const char parameter_prefix[] = "param-";

bool controls_are_restricted(const Session *session)
{
    const LessonPageText *page_text = &session->lesson.page_text;
    return !session->lesson.is_exploring &&
           (page_text->has_controls || (page_text->heading[0] && !page_text->exercise[0]));
}

bool controls_is_available(const Session *session, const char *name)
{
    return !controls_are_restricted(session) ||
           lesson_page_has_control(&session->lesson.page_text, name);
}

// Returns the logarithm of the ratio between the ends of the range slider.
static double get_log_range_span(const AntennaArray *array)
{
    return log(
        (array_has_infinite_range(array) ? array_get_fraunhofer_distance(array) : array->r_max) /
        array->r_min);
}

static bool format_path_command(const AppState *app, int position, char *command, size_t size)
{
    const Scene *scene = app_get_scene(app);
    const int index = scene ? app_get_highlighted_path(app) : NONE;
    if (index == NONE)
        return false;
    const AntennaArray *array = &scene->data.geometry->array;
    return string_format(command, size, "path %d %d %s %.4g", scene->paths[index].user + 1,
                         scene_get_user_path_index(scene, index) + 1,
                         number_format_exact(scene->paths[index].location.cos).text,
                         array->r_min * exp(get_log_range_span(array) * position / RANGE_STEPS));
}

void controls_move_slider(WebApp *web, const char *id, int position)
{
    const AppState *app = &web->session->app;
    const Experiment experiment = app_get_edited_experiment(app);
    const Setting *setting = setting_find(id);
    const int parameter =
        string_starts_with(id, parameter_prefix)
            ? parameters_find_index(&web->parameter_centres, id + strlen(parameter_prefix))
            : NONE;
    double factor = exp2((double)position / STEPS_PER_DOUBLING);
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    char command[LINE_SIZE];
    bool is_valid = false;
    if (parameter != NONE)
        is_valid =
            STRING_FORMAT(command, "param %s=%.*g", web->parameter_centres.names[parameter],
                          position ? 4 : 15, factor * web->parameter_centres.values[parameter]);
    else if (string_equals(id, "run"))
        is_valid =
            position >= 0 && position < experiment.values.count &&
            STRING_FORMAT(command, "%s %s", experiment_get_sweep_variable_name(&experiment).text,
                          value_list_format_item(&experiment.values, position).text);
    else if (string_equals(id, "path"))
        is_valid = format_path_command(app, position, command, sizeof command);
    else if (setting && setting_get_hyperparameter(setting, &hyperparameter))
        is_valid =
            number_parse(number_format_rounded(factor, 3).text, &factor) &&
            STRING_FORMAT(command, "%s %s", id,
                          schedule_format_value(
                              &experiment.schedule, hyperparameter,
                              schedule_make_multiple(&experiment.schedule, hyperparameter, factor))
                              .text);
    else
        is_valid =
            STRING_FORMAT(command, "%s %d", string_equals(id, "iteration") ? "goto" : id, position);
    if (is_valid)
        session_run_command(web->session, command);
}

// Writes an input's kind, element id and displayed text, and leaves its array open.
static void begin_input(FILE *stream, const char *kind, const char *id, const char *text)
{
    fprintf(stream, ",[\"%s\",\"%s\",", kind, id);
    json_device_write_string(stream, text);
}

static void write_slider(FILE *stream, const char *id, IntPair range, double position,
                         const char *text)
{
    begin_input(stream, "slider", id, text);
    fprintf(stream, ",%d,%d,%ld]", range.first, range.second,
            lround(clamp_double(isnan(position) ? 0 : position, range.first, range.second)));
}

static void write_input(FILE *stream, const char *kind, const char *id, const char *text)
{
    begin_input(stream, kind, id, text);
    fputc(']', stream);
}

// The slider scales the hyperparameter's expression if it has one, and otherwise its default.
static void write_hyperparameter_slider(FILE *stream, const AppState *app, const Schedule *schedule,
                                        HyperparameterId hyperparameter)
{
    static const IntPair ranges[] = {[HYPERPARAMETER_ALPHA] = {-20, 24},
                                     [HYPERPARAMETER_MU] = {-20, 16},
                                     [HYPERPARAMETER_DELTA] = {-20, 16}};
    const Hyperparameters hyperparameters = app_get_hyperparameters(app);
    const Hyperparameters applied = app_get_applied_hyperparameters(app);
    const DefaultHyperparameters defaults = app_get_defaults(app);
    const ScaledValue scaled =
        schedule_get_value(schedule, hyperparameter, app->playback.iteration + 1);
    const double value = hyperparameters_get_value(&hyperparameters, hyperparameter);
    const double applied_value = hyperparameters_get_value(&applied, hyperparameter);
    const double multiple = scaled.scales_rule
                                ? scaled.value
                                : value / hyperparameter_get_default(&defaults, hyperparameter);
    const bool is_default = !(fabs(multiple - 1) > 1e-9);
    ShortString text = isnan(value) ? (ShortString){"…"}
                                    : number_format_rounded(is_default ? applied_value : value, 3);
    if (!is_default)
        LABEL_APPEND(text.text, " (%s%s)", number_format_rounded(multiple, 2).text,
                     scaled.scales_rule ? " × rule" : "x");
    if (!is_default && applied_value != value)
        LABEL_APPEND(text.text, " → %s", number_format_rounded(applied_value, 2).text);
    if (hyperparameter == HYPERPARAMETER_MU)
        LABEL_APPEND(text.text, "%s%s", hyperparameters.momentum ? " momentum" : "",
                     applied.line_search ? " line search" : "");
    write_slider(stream, hyperparameter_get_setting(hyperparameter)->name, ranges[hyperparameter],
                 STEPS_PER_DOUBLING * log2(multiple), text.text);
}

// A "reserve" is a text input that is hidden until the reader edits its rule.
static void write_rules(FILE *stream, const Session *session, const Experiment *experiment)
{
    const AppState *app = &session->app;
    const Schedule *schedule = &experiment->schedule;
    const MethodInputFlags input_flags = app_get_input_flags(app);
    const bool is_restricted = controls_are_restricted(session);
    for (RuleId rule = 0; rule < RULE_COUNT; rule++) {
        const char *name = rule_get_name(rule);
        const bool is_scalable = rule < RULE_BETA;
        const bool is_named = lesson_page_has_control(&session->lesson.page_text, name);
        const bool is_read = is_scalable
                                 ? hyperparameter_is_read((HyperparameterId)rule, input_flags)
                                 : (setting_find(name)->method_inputs & input_flags) != 0;
        if (!is_named && (is_restricted || !is_read))
            continue;
        if (is_scalable)
            write_hyperparameter_slider(stream, app, schedule, (HyperparameterId)rule);
        const bool is_shown = app->settings.display.view == VIEW_ALGORITHM ||
                              (is_scalable ? schedule->rules[rule][0] != '\0' : is_named);
        write_input(stream, is_shown ? "field" : "reserve",
                    short_string_format("%s%s", name, is_scalable ? "-rule" : "").text,
                    schedule_format_rule(schedule, rule, app->playback.iteration + 1).text);
    }
}

// A slider is centred on the page's initial value, or else on a value that was typed.
static void write_parameter_sliders(FILE *stream, WebApp *web, const ParameterList *parameters)
{
    const ParameterList *initial = &web->base.settings.experiment.parameters;
    const ParameterList previous = web->parameter_centres;
    web->parameter_centres = *parameters;
    for (int i = 0; i < parameters->count; i++) {
        double *centre = &web->parameter_centres.values[i];
        for (const ParameterList *const *list =
                 (const ParameterList *const[]){&previous, initial, nullptr};
             *list; list++) {
            const int index = parameters_find_index(*list, parameters->names[i]);
            if (index != NONE &&
                fabs(STEPS_PER_DOUBLING * log2(parameters->values[i] / (*list)->values[index])) <
                    PARAMETER_STEPS + 0.5)
                *centre = (*list)->values[index];
        }
        const ShortString id = short_string_format("%s%s", parameter_prefix, parameters->names[i]);
        if (*centre == 0) // no factor changes zero
            write_input(stream, "field", short_string_format("%s-value", id.text).text, "0");
        else
            write_slider(stream, id.text, (IntPair){-PARAMETER_STEPS, PARAMETER_STEPS},
                         STEPS_PER_DOUBLING * log2(parameters->values[i] / *centre),
                         number_format_rounded(parameters->values[i], 3).text);
    }
}

static void write_run_slider(FILE *stream, const AppState *app)
{
    const Experiment *experiment = &app->settings.experiment;
    if (experiment->sweep_variable == VARY_NONE || experiment->sweep_variable >= VARY_PARAMETER ||
        experiment->values.count == 0 || app_get_view(app)->needs_sweep)
        return;
    char value[2 * PATH_SIZE];
    int position = 0;
    setting_format(experiment_get_sweep_setting(experiment), &app->settings, value, sizeof value);
    for (int i = 0; i < experiment->values.count; i++)
        if (string_equals(value_list_format_item(&experiment->values, i).text, value))
            position = i;
    write_slider(stream, "run", (IntPair){0, experiment->values.count - 1}, position,
                 short_string_format("%s = %s", sweep_get_axis_label(experiment).text, value).text);
}

static void write_range_slider(FILE *stream, const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    const int index = scene ? app_get_highlighted_path(app) : NONE;
    if (index == NONE)
        return;
    const AntennaArray *array = &scene->data.geometry->array;
    const double range = 1 / scene->paths[index].location.u;
    write_slider(stream, "path", (IntPair){0, RANGE_STEPS},
                 RANGE_STEPS * log(range / array->r_min) / get_log_range_span(array),
                 short_string_format("%s m", number_format_rounded(range, 3).text).text);
}

// Writes a switch or a text input for each of the page's controls that has no dedicated element.
static void write_other_settings(FILE *stream, const Session *session)
{
    for (int i = 0; setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (!lesson_page_has_control(&session->lesson.page_text, setting->name) ||
            setting_get_rule(setting) != RULE_COUNT || setting->kind == SETTING_PARAMETERS ||
            setting->kind == SETTING_SEED || string_equals(setting->name, "snr"))
            continue;
        const Hyperparameters hyperparameters = app_get_hyperparameters(&session->app);
        HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
        char value[2 * PATH_SIZE];
        setting_format(setting, &session->app.settings, value, sizeof value);
        if (setting_get_hyperparameter(setting, &hyperparameter))
            LABEL_COPY(value, hyperparameters_get_value(&hyperparameters, hyperparameter) != 0
                                  ? "on"
                                  : "off");
        begin_input(stream,
                    setting_is_switch(setting)        ? "switch"
                    : setting->kind == SETTING_CHOICE ? "choice"
                                                      : "field",
                    short_string_format("setting-%s", setting->name).text, value);
        fputc(',', stream);
        json_device_write_string(stream, setting->argument);
        fputc(']', stream);
    }
}

void controls_write_inputs(FILE *stream, WebApp *web)
{
    const Session *session = web->session;
    const AppState *app = &session->app;
    const Experiment experiment = app_get_edited_experiment(app);
    const int last =
        app_get_view(app)->needs_sweep ? 0 : app_get_playback_config(app).last_iteration;
    fputs("[\"inputs\"", stream);
    write_slider(stream, "iteration", (IntPair){0, last}, app->playback.iteration,
                 short_string_format("%d", min_int(app->playback.iteration, last)).text);
    if (controls_is_available(session, "snr"))
        write_slider(
            stream, "snr", (IntPair){-20, 40}, experiment.scene.snr,
            short_string_format("%s dB", style_format_signed(experiment.scene.snr, 4).text).text);
    write_rules(stream, session, &experiment);
    if (controls_is_available(session, "param"))
        write_parameter_sliders(stream, web, &experiment.parameters);
    if (!controls_are_restricted(session))
        write_run_slider(stream, app);
    if (lesson_page_has_control(&session->lesson.page_text, "path"))
        write_range_slider(stream, app);
    write_other_settings(stream, session);
    fputs("]\n", stream);
}
