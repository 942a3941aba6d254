// Serialisation of settings as script lines.
#include "dlista/settings/variants.h"

#include <string.h>

static void write_setting(const Setting *setting, const Settings *settings, FILE *stream)
{
    char text[2 * PATH_SIZE];
    for (int i = 0; setting->kind == SETTING_VARIANT && i < settings->experiment.variant_count; i++)
        fprintf(stream, "variant %s\n",
                variant_format_definition(&settings->experiment.variants[i]).text);
    setting_format(setting, settings, text, sizeof text);
    const size_t length = strlen(text);
    const char *quote =
        length > 0 && (strchr(" \t=\"", text[0]) || strchr(" \t", text[length - 1])) ? "\"" : "";
    if (length > 0 &&
        !string_equals(text, setting->omit_if_default ? setting->default_text : "auto"))
        fprintf(stream, "%s %s%s%s\n", setting->name, quote, text, quote);
}

void settings_write(const Settings *settings, SettingGroup groups, FILE *stream)
{
    const Experiment *experiment = &settings->experiment;
    for (int i = 0; setting_get_by_index(i); i++)
        if (setting_get_by_index(i)->group & groups)
            write_setting(setting_get_by_index(i), settings, stream);
    for (int i = 0; groups & GROUP_SCENE && !experiment->scene.input[0] &&
                    i < experiment->scene.path_override_count;
         i++) {
        const PathOverride *path = &experiment->scene.path_overrides[i];
        fprintf(stream, "path %d %d %s %s", path->user + 1, path->path + 1,
                number_format_exact(path->cos).text, number_format_exact_or_inf(path->r).text);
        if (path->gain > 0 || path->has_up)
            fprintf(stream, " %s", number_format_exact(path->gain).text);
        if (path->has_up)
            fprintf(stream, " %s", number_format_exact(path->up).text);
        fputc('\n', stream);
    }
    for (int i = 0; groups & GROUP_METHODS && i < experiment->schedule.change_count; i++) {
        const ScheduleEntry *change = &experiment->schedule.changes[i];
        fprintf(stream, "at %d %s %s\n", change->after_iteration,
                hyperparameter_get_setting(change->hyperparameter)->name,
                schedule_format_value(&experiment->schedule, change->hyperparameter, change->value)
                    .text);
    }
}
