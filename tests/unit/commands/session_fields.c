// Formats and compares the fields of a session.
#include "session_fields.h"

#include "dlista/commands/commands.h"

#include <string.h>

static ShortString format_selection(int index)
{
    return index >= 0 ? short_string_format("%d", index + 1) : (ShortString){"none"};
}

static void write_experiment_lists(FILE *stream, const Experiment *experiment)
{
    fputs("schedule=", stream);
    for (int i = 0; i < experiment->schedule.change_count; i++) {
        const ScheduleEntry *entry = &experiment->schedule.changes[i];
        fprintf(stream, "(%d %s %s)", entry->after_iteration,
                hyperparameter_get_setting(entry->hyperparameter)->name,
                scaled_value_format(entry->value).text);
    }
    fputs("\noverrides=", stream);
    for (int i = 0; i < experiment->scene.path_override_count; i++) {
        const PathOverride *path = &experiment->scene.path_overrides[i];
        fprintf(stream, "(%d %d %.4g %.4g %.4g%s)", path->user + 1, path->path + 1, path->cos,
                path->r, path->gain,
                path->has_up ? short_string_format(" %.4g", path->up).text : "");
    }
    fputc('\n', stream);
}

static void write_focus(FILE *stream, const Focus *focus)
{
    fprintf(stream, "focus=%d\nfocused-plane=%d\n", focus->pane + 1, focus->plane + 1);
    fprintf(stream, "user=%s\n",
            focus->user == AUTO_USER   ? "auto"
            : focus->user == ALL_USERS ? "all"
                                       : format_selection(focus->user).text);
    fprintf(stream, "zoom=%s\nmagnification=%d\ncurve-zoom=%d\natom=%s\n",
            format_selection(focus->path).text, focus->magnification, focus->curve_zoom,
            format_selection(focus->atom).text);
    fprintf(stream, "highlight=%s\n",
            focus->hyperparameter == NONE
                ? "none"
                : hyperparameter_get_setting((HyperparameterId)focus->hyperparameter)->name);
    fprintf(stream, "cursor=%s\n",
            focus->cell.mu == NONE
                ? "none"
                : short_string_format("%d,%d", focus->cell.mu, focus->cell.delta).text);
}

SessionFields read_session_fields(AppState *app)
{
    static const char *const overlay_names[] = {[OVERLAY_NONE] = "none",
                                                [OVERLAY_PROMPT] = "prompt",
                                                [OVERLAY_HELP] = "help",
                                                [OVERLAY_MENU] = "menu"};
    Session *session = get_session(app);
    do
        session_update(session);
    while (!app_wait_for_result(app, RESULT_ALL, INFINITY, &(Error){0}) ||
           session->pending.is_waiting);

    SessionFields fields = {""};
    FILE *stream = fmemopen(fields.text, sizeof fields.text, "w");
    for (int i = 0; setting_get_by_index(i); i++) {
        char value[2 * PATH_SIZE];
        setting_format(setting_get_by_index(i), &app->settings, value, sizeof value);
        fprintf(stream, "%s=%s\n", setting_get_by_index(i)->name, value);
    }
    write_experiment_lists(stream, &app->settings.experiment);
    int pin_count = 0;
    for (int i = 0; i < MAX_PINS; i++)
        pin_count += app->pins[i].run != nullptr;
    fprintf(stream, "pins=%d\nplaying=%d\niteration=%d\nphase=%d\nstop=%d\n", pin_count,
            app->playback.playing, app->playback.iteration, (int)app->playback.phase,
            app->playback.stop_iteration);
    write_focus(stream, &app->focus);
    fprintf(stream, "overlay=%s\noverlay-position=%d\nprompt=%s\nquit=%d\n",
            overlay_names[session->overlay.kind], session->overlay.position, session->overlay.line,
            session->quit);
    const Message *message = &session->message;
    fprintf(stream, "%s=%s\n", message->is_error && message->text[0] ? "error" : "message",
            message->text);
    assert_int_equal(fclose(stream), 0);
    return fields;
}

SessionFields diff_session_fields(const SessionFields *before, const SessionFields *after,
                                  const char *ignored_names)
{
    SessionFields changes = {""};
    const char *old_line = before->text;
    for (const char *line = after->text; *line;
         line = strchr(line, '\n') + 1, old_line = strchr(old_line, '\n') + 1) {
        const size_t length = strcspn(line, "\n");
        const ShortString name = short_string_format(" %.*s ", (int)strcspn(line, "="), line);
        if (strncmp(line, old_line, length + 1) != 0 && !strstr(ignored_names, name.text))
            LABEL_APPEND(changes.text, "%s%.*s", changes.text[0] ? " | " : "", (int)length, line);
    }
    return changes;
}

static bool matches_fields(const char *actual, const char *expected)
{
    for (; *expected; expected++) {
        if (*expected == '*') {
            const char *separator = strstr(actual, " | ");
            actual = separator ? separator : strchr(actual, '\0');
        } else if (*expected != *actual++) {
            return false;
        }
    }
    return !*actual;
}

bool check_changed_fields(AppState *app, const SessionFields *before, const char *input,
                          const char *expected)
{
    const SessionFields after = read_session_fields(app);
    const SessionFields changes = diff_session_fields(before, &after, "");
    if (matches_fields(changes.text, expected))
        return true;
    print_error("# %s\n#   expected: %s\n#   actual:   %s\n", input, expected, changes.text);
    return false;
}
