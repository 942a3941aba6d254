// Warns about valid flags that have no effect, by checking each setting's preconditions against the
// invocation.
#include "dlista/settings/variants.h"
#include "dlista/view/pane.h"
#include "options.h"

#include <string.h>

typedef struct {
    const Session *session;
    const AppState *app;
    const Settings *settings;
    const Subcommand *subcommand;
    bool is_interactive; // in the terminal interface, where a key can select any view
    bool sweeping;       // a sweep is run or drawn
    bool varying;        // an HTML replay has one run per --values entry
    bool is_multi_page;  // the figure contains complete lessons
    bool prints_paths;
    bool writes_trial_stack;
} OptionContext;

static MethodList get_running_methods(const OptionContext *context)
{
    const Experiment *experiment = &context->settings->experiment;
    const bool is_map_only =
        context->subcommand->mask == IN_MAP && !context->settings->command_line.figure[0];
    if (context->subcommand->mask & (IN_SCENE | IN_COMPARE)) {

        return (MethodList){{&task_file_method}, 1};
    }
    return is_map_only         ? (MethodList){{app_get_mapped_method(context->app)}, 1}
           : context->sweeping ? sweep_apply_defaults(experiment).methods
                               : experiment_get_methods(experiment);
}

// For --param, `text` starts with the parameter's name.
static bool is_read_by_method(const Experiment *experiment, const Method *method,
                              const Setting *setting, const char *text)
{
    if (setting->kind != SETTING_PARAMETERS)
        return method->input_flags & setting->method_inputs;
    const ParameterList used = experiment_get_used_parameters(experiment, method);
    const ShortString name = short_string_format("%.*s", (int)strcspn(text, " ="), text);
    return parameters_find_index(&used, name.text) != NONE;
}

// Checks that the shared value of a method's setting reaches a method. --vary stands for the
// setting that it names.
static const char *explain_unread_value(const Flag *flag, const OptionContext *context)
{
    const Experiment *experiment = &context->settings->experiment;
    const bool is_vary = string_equals(flag->setting->name, "vary");
    const Setting *setting = is_vary ? experiment_get_sweep_setting(experiment) : flag->setting;
    const ShortString text = is_vary ? experiment_get_sweep_variable_name(experiment)
                                     : short_string_format("%s", flag->text ? flag->text : "");
    const MethodList methods = get_running_methods(context);
    if (!setting->method_inputs || !experiment_find_reader(experiment, &methods, setting))
        return nullptr;
    const char *reason = "no rule uses this name, or a rule's own variable hides it";
    for (int i = 0; i < methods.count; i++) {
        if (!is_read_by_method(experiment, methods.items[i], setting, text.text))
            continue;
        if (!variant_has_setting(experiment, methods.items[i], setting, text.text))
            return nullptr;
        reason = "each method that uses the setting is a variant with its own value";
    }
    return reason;
}

static const char *explain_ineffective_experiment_flag(const Setting *setting,
                                                       const OptionContext *context)
{
    const Experiment *experiment = &context->settings->experiment;
    const MethodList methods = get_running_methods(context);
    const MethodList named = experiment_get_methods(experiment);
    const SceneSource *source = &context->app->run_manager.source;
    const bool varied = setting == experiment_get_sweep_setting(experiment) &&
                        experiment->sweep_variable < VARY_PARAMETER &&
                        (experiment->sweep_variable != VARY_NONE ||
                         !(context->subcommand->mask & (IN_SWEEP | IN_TUNE)));
    const bool mapping = context->subcommand->mask == IN_MAP;
    const bool is_map_only = mapping && !context->settings->command_line.figure[0];
    const SettingPreconditions preconditions = setting->preconditions;
    if (context->writes_trial_stack && string_equals(setting->name, "trials"))
        return nullptr;
    if (context->writes_trial_stack && string_equals(setting->name, "trial"))
        return "the stack starts at trial 0";
    if (context->writes_trial_stack && setting->method_inputs)
        return "a stack contains no method settings";
    if (preconditions & NEEDS_MULTIPLE_SCENES && (mapping || app_get_view(context->app)->needs_map))
        return nullptr;
    if (varied && context->sweeping && !context->is_interactive)
        return "the sweep varies this setting; specify its values with --values";
    if (varied && context->varying)
        return "the web page's slider varies this setting; specify its values with --values";
    if (context->varying && setting->group & GROUP_SWEEP)
        return preconditions & NEEDS_MULTIPLE_SCENES ? "the web page has one scene for each value"
                                                     : nullptr;
    if (is_map_only && setting->method_inputs == READS_STEPS &&
        !experiment->schedule.rules[setting_get_rule(setting)][0])
        return "the map varies mu and delta";
    if (preconditions & NEEDS_CHOICE_OF_METHODS && mapping &&
        !method_list_find_by_input(&named, READS_STEPS))
        return "no selected method has mu and delta, so the map uses DL-ISTA";
    if (preconditions & NEEDS_CHOICE_OF_METHODS && is_map_only && named.count > 1)
        return "the map uses only the first method that has mu and delta";
    if (setting->method_inputs && !experiment_find_reader(experiment, &methods, setting))
        return "no selected method uses this setting";
    if (preconditions &
            (NEEDS_SIMULATED_NOISE | (source_get_trial_count(source) == 1 ? NEEDS_TRIALS : 0)) &&
        source_is_recorded(source))
        return "the input file has a measured Y, so its noise is fixed";
    if (preconditions & NEEDS_SIMULATED_PATHS && source->input)
        return "the input file determines the paths";
    if (preconditions & NEEDS_UNKNOWN_PATH_COUNT && source->input &&
        source->scene->paths_per_user != experiment->scene.path_count)
        return "the input file determines the path count";
    return setting->group & GROUP_SWEEP && !context->sweeping && !context->is_interactive
               ? "there is no sweep; add --view sweep"
               : nullptr;
}

static const char *explain_ineffective_figure_flag(SettingPreconditions preconditions,
                                                   const OptionContext *context)
{
    const Settings *settings = context->settings;
    const Scene *scene = app_get_scene(context->app);
    if (preconditions & NEEDS_PLANAR_ARRAY && scene && !scene->data.geometry->array.planar)
        return "a linear array resolves only cos theta and r";
    if (context->is_interactive)
        return nullptr;
    if (!settings->command_line.figure[0])
        return "no figure is written; add --figure";
    if (preconditions & NEEDS_CHOICE_OF_VIEW && context->subcommand->mask & (IN_MAP | IN_SWEEP))
        return "the subcommand determines the figure's view";
    if (preconditions & NEEDS_SCATTER_PANES && !view_shows_locations(context->app))
        return "the figure has no planes";
    const AnimationKind animation = figure_get_animation_kind(settings->command_line.figure);
    return preconditions & NEEDS_ANIMATION &&
                   (animation == ANIMATION_NONE || animation == ANIMATION_FILES)
               ? "the figure is not animated"
               : nullptr;
}

static const char *explain_ineffective_iteration_flag(const OptionContext *context)
{
    const AppState *app = context->app;
    const MethodList methods = app_get_methods(app);
    if (!context->is_interactive && !context->settings->command_line.figure[0] &&
        !context->prints_paths)
        return "every iteration is printed; --at requires --figure or dlista paths";
    for (int i = 0; i < methods.count; i++) {
        const RunPlan plan = run_plan_create(&app->run_manager.source,
                                             &context->settings->experiment, methods.items[i]);
        if (context->settings->command_line.iteration <= run_plan_get_max_steps(&plan))
            return nullptr;
    }
    return "every run ends before the specified iteration, so the last iteration is used";
}

static const char *explain_ineffective_flag(const Setting *setting, const OptionContext *context)
{
    const Settings *settings = context->settings;
    const SubcommandMask mask = context->subcommand->mask;
    const SettingPreconditions preconditions = setting->preconditions;
    if (mask & IN_TOUR && (setting->group || preconditions & NEEDS_NO_LESSON))
        return "a lesson sets its own scene, methods and view";
    if (preconditions & NEEDS_ONE_PAGE && context->is_multi_page)
        return "each lesson page sets its own value; add --page";
    if (preconditions & NEEDS_TERMINAL && !context->is_interactive)
        return "the option applies only to the terminal interface";
    const bool web_page =
        figure_get_animation_kind(settings->command_line.figure) == ANIMATION_REPLAY;
    const ExportRequest request = {.path = settings->command_line.figure,
                                   .skip_wait = mask & (IN_SWEEP | IN_MERGE)};
    Error unused;
    if (preconditions & NEEDS_PLAYBACK && !context->is_interactive && !web_page)
        return "the option applies only to the terminal interface or a web page";
    if (preconditions & NEEDS_WEB_PAGE && !context->is_interactive && !web_page)
        return "there is no web page; add --figure NAME.html";
    if (preconditions & NEEDS_FIXED_SIZE && web_page &&
        figure_can_embed_wasm(context->session, request, &unused))
        return "the web page resizes to its window; add --replay for a fixed size";
    if (preconditions & NEEDS_TABLE && mask & IN_INTERACTIVE)
        return "this invocation prints no CSV";
    if (preconditions & NEEDS_NO_PATH_ROWS && context->prints_paths)
        return "dlista paths always prints this column";
    if (preconditions & NEEDS_UNSHARDED_SWEEP && settings->command_line.shard.second)
        return "a shard stores all statistics; pass this flag to dlista merge";
    if (preconditions & NEEDS_SUMMARY && !context->is_interactive &&
        (!context->sweeping ||
         (settings->command_line.per_trial && !settings->command_line.figure[0])))
        return context->sweeping ? "--per-trial prints individual trials, not a summary"
                                 : "there is no sweep";
    if (preconditions & NEEDS_EXTERNAL_COMMAND && !settings->command_line.external_command[0])
        return "--own is not specified";
    return preconditions & NEEDS_SINGLE_ITERATION ? explain_ineffective_iteration_flag(context)
           : preconditions & NEEDS_RENDERING
               ? explain_ineffective_figure_flag(preconditions, context)
           : setting->group & GROUP_EXPERIMENT
               ? explain_ineffective_experiment_flag(setting, context)
               : nullptr;
}

static bool is_flag_repeated(const Options *options, const Flag *flag)
{
    for (const Flag *later = flag + 1; later < options->flags + options->flag_count; later++)
        if (later->setting == flag->setting)
            return true;
    return false;
}

bool options_request_trial_stack(const Options *options)
{
    for (const Flag *flag = options->flags; flag < options->flags + options->flag_count; flag++)
        if (string_equals(flag->setting->name, "trials"))
            return options->subcommand->mask == IN_SCENE;
    return false;
}

bool check_outputs_differ_from_inputs(Invocation *invocation)
{
    const AppState *app = invocation->app;
    return (file_registry_check_overwrite(&app->file_registry, FILE_RESULT,
                                          app->settings.command_line.output, &invocation->error) ||
            FAIL_WITHIN(&invocation->error, "--output")) &&
           (file_registry_check_overwrite(&app->file_registry, FILE_RESULT,
                                          app->settings.command_line.figure, &invocation->error) ||
            FAIL_WITHIN(&invocation->error, "--figure"));
}

bool check_flags(Invocation *invocation)
{
    const Options *options = invocation->options;
    const Settings *settings = &invocation->app->settings;
    const Subcommand *subcommand = options->subcommand;
    const OptionContext context = {
        .session = invocation->session,
        .app = invocation->app,
        .settings = settings,
        .subcommand = subcommand,
        .is_interactive = subcommand->mask & IN_INTERACTIVE && !settings->command_line.figure[0],
        .sweeping = subcommand->mask & (IN_SWEEP | IN_MERGE | IN_TUNE) ||
                    (app_get_view(invocation->app)->needs_sweep &&
                     (settings->command_line.figure[0] || subcommand->mask & IN_INTERACTIVE) &&
                     subcommand->mask != IN_MAP),
        .varying = figure_has_multiple_runs(invocation->session, settings->command_line.figure),
        .is_multi_page = get_export_scope(invocation) != SCOPE_VIEW,
        .prints_paths = string_equals(subcommand->name, "paths"),
        .writes_trial_stack = options_request_trial_stack(options)};
    for (const Flag *flag = options->flags; flag < options->flags + options->flag_count; flag++) {
        const char *reason = is_flag_repeated(options, flag)
                                 ? nullptr
                                 : explain_ineffective_flag(flag->setting, &context);
        const bool is_parameter = flag->setting->kind == SETTING_PARAMETERS;
        if (!reason && (is_parameter || !is_flag_repeated(options, flag)))
            reason = explain_unread_value(flag, &context);
        if (reason)
            log_warning(invocation, "--%s has no effect: %s%s%s", flag->setting->name, reason,
                        is_parameter ? ": " : "", is_parameter ? flag->text : "");
    }
    return check_outputs_differ_from_inputs(invocation);
}
