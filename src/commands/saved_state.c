// Serializes the application state as a script.
#include "dlista/commands/saved_state.h"

#include "dlista/app/app_state.h"
#include "dlista/commands/script.h"

#include <stdlib.h>
#include <string.h>

static void write_position(const AppState *app, FILE *stream)
{
    const Focus *focus = &app->focus;
    const Playback *playback = &app->playback;
    if (focus->plane > 0)
        fprintf(stream, "focus %d\n", focus->plane + 1);
    settings_write(&app->settings, GROUP_VIEW, stream);
    if (focus->pane > 0)
        fprintf(stream, "focus %d\n", focus->pane + 1);
    if (focus->user != AUTO_USER)
        fprintf(stream, "user %s\n",
                focus->user == ALL_USERS ? "all" : short_string_format("%d", focus->user + 1).text);
    if (focus->curve_zoom > 0)
        fprintf(stream, "magnify end %d\n", focus->curve_zoom);
    if (focus->path != NONE)
        fprintf(stream, "zoom %d\nmagnify %d\n", focus->path + 1, focus->magnification);
    if (focus->atom != NONE)
        fprintf(stream, "atom %d\n", focus->atom + 1);
    fprintf(stream, "goto %d\n", playback->iteration - (playback->phase != PHASE_COMPLETE));
    if (playback->phase != PHASE_COMPLETE)
        fprintf(stream, "step %d\n", (int)playback->phase);
}

// Writes absolute input paths, so that the script runs from any working directory.
static void write_experiment(const Experiment *experiment, FILE *stream)
{
    Settings settings = {.experiment = *experiment};
    MethodList *built_in_methods = &settings.experiment.methods;
    built_in_methods->count = 0;
    for (int i = 0; i < experiment->methods.count; i++) // scripts cannot add external methods
        if (!experiment_is_added_method(experiment, experiment->methods.items[i]))
            built_in_methods->items[built_in_methods->count++] = experiment->methods.items[i];
    settings.experiment.variant_count = 0;
    for (int i = 0; i < experiment->variant_count; i++)
        if (!experiment_is_added_method(experiment, experiment->variants[i].method))
            settings.experiment.variants[settings.experiment.variant_count++] =
                experiment->variants[i];
    file_make_absolute(settings.experiment.scene.input);
    if (strpbrk(experiment->scene.array, "./"))
        file_make_absolute(settings.experiment.scene.array);
    settings_write(&settings, GROUP_EXPERIMENT, stream);
}

void script_write_state(const AppState *app, FILE *stream)
{
    fprintf(
        stream,
        "# Replay with dlista --script FILE, or dlista run --script FILE.\nformat %d\nreset\n\n",
        SCRIPT_FORMAT);
    for (const PinnedRun *pin = app->pins; pin < app->pins + MAX_PINS && pin->run; pin++) {
        if (experiment_is_added_method(&pin->experiment, pin->run->plan.method))
            continue;
        write_experiment(&pin->experiment, stream);
        fputs("pin\nreset settings\n\n", stream);
    }
    write_experiment(&app->settings.experiment, stream);
    fputc('\n', stream);
    write_position(app, stream);
}

bool script_save_state(const AppState *app, const char *path, Error *error)
{
    OutputFile file = {0};
    if (strlen(path) >= PATH_SIZE || !STRING_COPY(file.path, path))
        return FAIL_USAGE(error, "FILE is longer than %d bytes", PATH_SIZE - 1);
    if (!file_registry_check_overwrite(&app->file_registry, FILE_SCRIPT, path, error))
        return false;
    FILE *stream = open_memstream(&file.bytes.data, &file.bytes.size);
    if (!stream)
        return FAIL_MEMORY(error);
    script_write_state(app, stream);
    const bool saved =
        (fclose(stream) == 0 || FAIL_MEMORY(error)) && file_write_all(&file, 1, error);
    free(file.bytes.data);
    return saved;
}
