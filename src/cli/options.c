// Command-line parsing, and application of the flags to the settings.
#include "options.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/script.h"
#include "dlista/commands/session.h"
#include "dlista/export/figure.h"
#include "dlista/io/mat_output.h"

#include <string.h>

static int count_common_prefix(const char *a, const char *b)
{
    int length = 0;
    while (a[length] && a[length] == b[length])
        length++;
    return length;
}

[[nodiscard]] static bool reject_unknown_option(const char *argument, const char *name,
                                                Error *error)
{
    const Setting *suggestion = nullptr;
    for (int i = 0, longest = 1; setting_get_by_index(i); i++)
        if (count_common_prefix(name, setting_get_by_index(i)->name) > longest &&
            setting_get_by_index(i)->subcommands & IN_INTERACTIVE) {
            suggestion = setting_get_by_index(i);
            longest = count_common_prefix(name, suggestion->name);
        }
    if (suggestion)
        return FAIL_USAGE(error, "unknown option %s; did you mean --%s?", argument,
                          suggestion->name);
    return FAIL_USAGE(error, "unknown option %s; dlista --help lists the options", argument);
}

// Parses a flag and its value, and advances `index` by one or two arguments.
[[nodiscard]] static bool parse_flag(Options *options, char **arguments, int *index, Error *error)
{
    const char *argument = arguments[(*index)++];
    const char *start = argument + strspn(argument, "-");
    const char *equals = strchr(start, '=');
    const ShortString name = short_string_format("%.*s", (int)strcspn(start, "="), start);
    const Setting *setting = string_starts_with(argument, "--") ? setting_find(name.text) : nullptr;
    if (!setting)
        return reject_unknown_option(argument, name.text, error);
    const char *text = equals                       ? equals + 1
                       : setting_is_switch(setting) ? "on"
                                                    : arguments[(*index)++];
    if (!text || (!text[0] && !string_equals(setting->name, "caption")))
        return FAIL_USAGE(error, "--%s requires a value: %s", setting->name,
                          setting_is_switch(setting) ? "on or off" : setting->argument);
    for (int i = 0; setting->kind == SETTING_VARY && i < options->flag_count; i++)
        if (options->flags[i].setting == setting && !string_equals(options->flags[i].text, text))
            return FAIL_USAGE(error,
                              "--vary is specified as both '%s' and '%s', but a sweep varies one "
                              "setting; dlista map varies mu and delta together",
                              options->flags[i].text, text);
    options->flags[options->flag_count++] = (Flag){setting, text};
    return true;
}

[[nodiscard]] static bool parse_operand(Options *options, char *argument, Error *error)
{
    const Setting *previous =
        options->flag_count ? options->flags[options->flag_count - 1].setting : nullptr;
    if (previous && setting_is_switch(previous) &&
        (string_equals(argument, "on") || string_equals(argument, "off") ||
         string_equals(argument, "auto")))
        return FAIL_USAGE(error, "a switch requires '=' before its value, as in --%s=%s",
                          previous->name, argument);
    if (options->subcommand != subcommand_get_by_index(0)) {
        options->operands[options->operand_count++] = argument;
        return options->operand_count <= options->subcommand->max_operands ||
               FAIL_USAGE(error, "%s: unexpected argument '%s'%s", options->subcommand->name,
                          argument,
                          file_exists(argument) ? "; a pattern after --input requires quotes" : "");
    }
    for (int i = 1; subcommand_get_by_index(i); i++)
        if (string_equals(subcommand_get_by_index(i)->name, argument)) {
            options->subcommand = subcommand_get_by_index(i);
            return true;
        }
    if (strchr(argument, '.'))
        return FAIL_USAGE(error,
                          "unknown subcommand '%s'; specify a file with --input or --script, "
                          "and quote a glob pattern",
                          argument);
    return FAIL_USAGE(error,
                      "unknown subcommand '%s'; choose from tour, run, paths, map, sweep, "
                      "tune, merge, scene and compare",
                      argument);
}

[[nodiscard]] static bool check_flag_accepted(const Setting *setting, const Subcommand *subcommand,
                                              Error *error)
{
    return setting->subcommands & subcommand->mask ||
           FAIL_USAGE(error, "--%s is not an option of dlista%s%s; %s", setting->name,
                      subcommand->name[0] ? " " : "", subcommand->name,
                      setting->subcommands == IN_TOUR ? "the option requires dlista tour"
                                                      : "--help lists the options");
}

bool options_parse(Options *options, int count, char **arguments, Error *error)
{
    *options = (Options){.subcommand = subcommand_get_by_index(0)};
    options->flags = ARENA_NEW(&options->arena, Flag, count + 1);
    options->operands = ARENA_NEW(&options->arena, char *, count + 1);
    bool valid = !options->arena.failed || FAIL_MEMORY(error);
    for (int index = 1, flags_end = count; valid && index < count;) {
        const char *argument = arguments[index];
        const bool is_flag = index < flags_end && argument[0] == '-' && argument[1];
        const bool help = string_equals(argument, "--help") || string_equals(argument, "-h");
        const bool version = string_equals(argument, "--version");
        if (!is_flag) {
            valid = parse_operand(options, arguments[index++], error);
        } else if (help || version || string_equals(argument, "--")) {
            options->help |= help;
            options->version |= version;
            flags_end = help || version ? flags_end : index;
            index++;
        } else {
            valid = parse_flag(options, arguments, &index, error);
        }
    }
    for (int i = 0; valid && i < options->flag_count; i++)
        valid = check_flag_accepted(options->flags[i].setting, options->subcommand, error);
    return valid;
}

// Applies --param, then --variant, then the other flags, because a flag may use the earlier names.
// With `is_provisional`, errors in the methods' and the sweep's settings are ignored, because a
// script may yet define a name.
[[nodiscard]] static bool apply_flags(const Options *options, AppState *app, bool is_provisional,
                                      Error *error)
{
    for (int pass = 0; pass < 3; pass++)
        for (const Flag *flag = options->flags; flag < options->flags + options->flag_count;
             flag++) {
            const SettingKind kind = flag->setting->kind;
            if (pass == (kind == SETTING_PARAMETERS ? 0
                         : kind == SETTING_VARIANT  ? 1
                                                    : 2) &&
                !app_apply_setting(app, flag->setting, flag->text, error) &&
                !(is_provisional && flag->setting->group & (GROUP_METHODS | GROUP_SWEEP)))
                return FAIL_WITHIN(error, "--%s", flag->setting->name);
        }
    return true;
}

// Defining a variant again appends it to an explicit --methods list that lacks it.
[[nodiscard]] static bool select_variants(const Options *options, AppState *app, Error *error)
{
    for (const Flag *flag = options->flags; flag < options->flags + options->flag_count; flag++)
        if (flag->setting->kind == SETTING_VARIANT && strchr(flag->text, '=') &&
            strchr(flag->text, '=')[1] && !app_apply_setting(app, flag->setting, flag->text, error))
            return false;
    return true;
}

// Validates the output paths before any long computation starts.
[[nodiscard]] static bool check_outputs(const AppState *app, Error *error)
{
    const Settings *settings = &app->settings;
    return (!settings->command_line.figure[0] ||
            figure_check_path(settings->command_line.figure, &app->file_registry, error) ||
            FAIL_WITHIN(error, "--figure")) &&
           (!settings->command_line.output[0] ||
            ((mat_output_check_path(settings->command_line.output, error) ||
              FAIL_WITHIN(error, "--output")) &&
             file_check_writable(settings->command_line.output, error)));
}

[[nodiscard]] static bool show_requested_pane(Session *session, Error *error)
{
    const char *name = session->app.settings.command_line.pane;
    return !name[0] || command_run_line(session, short_string_format("pane %s", name).text, error);
}

// PDF and SVG figures default to the paper theme; --theme overrides it.
[[nodiscard]] static bool choose_theme(AppState *app, Error *error)
{
    const char *figure = app->settings.command_line.figure;
    const bool vector = string_has_suffix(figure, ".pdf") || string_has_suffix(figure, ".svg");
    return !vector || app_apply_setting(app, setting_find("theme"), "paper", error);
}

bool options_apply(const Options *options, Session *session, Error *error)
{
    AppState *app = &session->app;
    const Settings *settings = &app->settings;
    return apply_flags(options, app, true, error) && check_outputs(app, error) &&
           choose_theme(app, error) && apply_flags(options, app, true, error) &&
           (!settings->command_line.preset[0] ||
            script_run_preset(session, settings->command_line.preset, error)) &&
           (!settings->command_line.script[0] ||
            script_run_file(session, settings->command_line.script, error)) &&
           apply_flags(options, app, false, error) && select_variants(options, app, error) &&
           show_requested_pane(session, error);
}
