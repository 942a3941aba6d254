// The script interpreter, with suspension and nesting.
#include "dlista/commands/script.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/session.h"
#include "dlista/resources/resource.h"
#include "dlista/util/text_file.h"
#include <stdlib.h>
#include <string.h>

struct Script {
    LineHandler *handle_line;
    char name[PATH_SIZE];
    char *line, *rest; // current line (or nullptr), and the unread text
    int line_number;

    AppSnapshot before;

    char text[];
};

// Strips a trailing comment. In the value of a text setting, such as a caption or a file name, # is
// a literal character.
static void strip_comment(char *line)
{
    const ShortString name = short_string_format("%.*s", (int)strcspn(line, " \t"), line);
    const Setting *setting = setting_find(name.text);
    for (char *hash_sign = strchr(line, '#');
         hash_sign && !(setting && setting->kind == SETTING_TEXT);
         hash_sign = strchr(hash_sign + 1, '#'))
        if (hash_sign == line || hash_sign[-1] == ' ' || hash_sign[-1] == '\t') {
            *hash_sign = '\0';
            return;
        }
}

bool script_run_line(Session *session, char *line, Error *error)
{
    line = string_trim(line);
    strip_comment(line);
    session->script.depth++;
    const bool succeeded = line[0] == '%' || command_run_line(session, line, error);
    session->script.depth--;
    return succeeded;
}

[[nodiscard]] static bool run_lines(Session *session, Script *script, Error *error)
{
    for (; script->line || script->rest; script->line = nullptr) {
        script->line_number += !script->line;
        script->line = script->line ? script->line : string_split_token(&script->rest, "\n");
        session->pending.is_waiting = false;
        if (!script->handle_line(session, script->line, error) &&
            !(session->pending.is_waiting && session->script.is_validating))
            return false;
    }
    session->pending.is_waiting = false;
    return true;
}

bool script_resume(Session *session, Error *error)
{
    AppState *app = &session->app;
    Script *script = session->script.scripts[session->script.depth];
    const char *outer_path = session->script.path;
    session->script.path = script->name;
    const bool succeeded = run_lines(session, script, error);
    session->script.path = outer_path;
    if (!succeeded && session->pending.is_waiting)
        return false;
    if (!succeeded) {
        error_prefix(error, "%s, line %d", script->name, script->line_number);
        error->kind = ERROR_FAILURE;
        app_restore_snapshot(app, &script->before);
    }
    free(script);
    session->script.scripts[session->script.depth] = nullptr;
    return succeeded;
}

// A line that starts a nested script runs again after a suspension, and then resumes that script.
bool script_run_text(Session *session, const char *name, const char *text, LineHandler *handle_line,
                     Error *error)
{
    const AppState *app = &session->app;
    if (session->script.depth >= MAX_SCRIPT_DEPTH)
        return FAIL(error, "%s: the script nesting depth exceeds %d", name, MAX_SCRIPT_DEPTH);
    if (session->script.scripts[session->script.depth])
        return script_resume(session, error);
    Script *script = malloc(sizeof *script + strlen(text) + 1);
    if (!script)
        return FAIL_MEMORY(error);
    *script = (Script){handle_line, .rest = script->text, .before = app_get_snapshot(app)};
    if (!STRING_COPY(script->name, name)) {
        free(script);
        return FAIL_USAGE(error, "the script's path is longer than %d bytes", PATH_SIZE - 1);
    }
    memcpy(script->text, text, strlen(text) + 1);
    session->script.scripts[session->script.depth] = script;
    return script_resume(session, error);
}

[[nodiscard]] static bool run_and_free_text(Session *session, const char *name, char *text,
                                            Error *error)
{
    const bool succeeded = text && script_run_text(session, name, text, script_run_line, error);
    free(text);
    return succeeded;
}

bool script_run_file(Session *session, const char *path, Error *error)
{
    file_registry_add_file(&session->app.file_registry, FILE_SCRIPT, path);
    return run_and_free_text(session, path, text_file_read(path, 4e6, error), error);
}

bool script_run_preset(Session *session, const char *name, Error *error)
{
    file_registry_add_resource(&session->app.file_registry, RESOURCE_PRESET, name);
    return run_and_free_text(session, name, resource_read(RESOURCE_PRESET, name, error), error);
}
