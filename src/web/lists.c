// The web page's lists of buttons: views, panes, keys, methods, presets, commands and the actions
// of an exercise.
#include "web.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/plot/json_device.h"
#include "dlista/resources/resource.h"
#include "dlista/view/style.h"
#include "dlista/view/view.h"

#include <ctype.h>
#include <string.h>

static void write_entry(FILE *stream, const char *label, const char *command, const char *key)
{
    const char *const parts[] = {label, command, key};
    for (int i = 0; i < COUNT_OF(parts); i++) {
        fputs(i ? "," : ",[", stream);
        json_device_write_string(stream, parts[i]);
    }
    fputc(']', stream);
}

// Returns true for a command or setting that needs a file or a terminal.
static bool is_terminal_only(const char *name)
{
    return strstr(
        " figure pixels save script quit input variable axes noise glyphs graphics size font-size ",
        short_string_format(" %s ", name).text);
}

static void write_commands(FILE *stream)
{
    fputs("[\"list\",\"commands\"", stream);
    for (int i = 0; command_get_by_index(i); i++) {
        const Command *command = command_get_by_index(i);
        if (!is_terminal_only(command->name))
            write_entry(stream, command->help, command->name, command->arguments);
    }
    for (int i = 0; setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (setting->subcommands & AT_PROMPT && !is_terminal_only(setting->name))
            write_entry(stream, setting->help, setting->name, setting->argument);
    }
    fputs("]\n", stream);
}

static void write_constant_lists(FILE *stream)
{
    fputs("[\"list\",\"tabs\"", stream);
    for (int i = 0; i < VIEW_COUNT; i++) {
        const ShortString name = setting_get_choice_name(setting_find("view"), i);
        write_entry(stream, name.text, short_string_format("view %s", name.text).text, "");
    }
    fputs("]\n[\"list\",\"keys\"", stream);
    for (int i = 1; menu_get_entry(i); i++) {
        const KeyBinding *binding = menu_get_entry(i);
        if (!is_terminal_only(binding->command))
            write_entry(stream, key_binding_get_label(binding), binding->command,
                        strstr(binding->key, "Tab") ? "" : binding->key);
    }
    fputs("]\n[\"list\",\"presets\"", stream);
    for (int i = 0; resource_get_name(RESOURCE_PRESET, i).text[0]; i++)
        write_entry(
            stream, resource_get_name(RESOURCE_PRESET, i).text,
            short_string_format("preset %s", resource_get_name(RESOURCE_PRESET, i).text).text, "");
    fputs("]\n", stream);
    write_commands(stream);
}

static void write_methods(FILE *stream, const AppState *app)
{
    const MethodList registry = experiment_get_registry(&app->settings.experiment);
    fputs("[\"list\",\"methods\"", stream);
    for (int i = 0; i < registry.count; i++) {
        char command[128];
        LABEL_FORMAT(command, "method %s", registry.items[i]->name);
        write_entry(stream, registry.items[i]->title, command,
                    registry.items[i] == app_get_focused_method(app) ? "current" : "");
    }
    fputs("]\n", stream);
}

static const char *get_pane_label(const AppState *app, const PaneList *panes, int index)
{
    static const char *const labels[][2] = {{"nmse", "NMSE"},
                                            {"plane", "atoms"},
                                            {"smear", "far field"},
                                            {"one-atom", "near field"},
                                            {"flat-beam", "flat beam"}};
    if (panes->planes[index] != NONE && view_count_planes(&app->settings.experiment) > 1)
        return app_get_methods(app).items[panes->planes[index]]->short_title;
    for (int i = 0; i < COUNT_OF(labels); i++)
        if (string_equals(panes->items[index]->name, labels[i][0]))
            return view_shows_truth_only(app) && panes->items[index]->kind == PANE_KIND_PLANE
                       ? "paths"
                       : labels[i][1];
    return panes->items[index]->name;
}

// The tabs are in pane order, which does not depend on the focus.
static void write_pane_tabs(FILE *stream, const WebApp *web)
{
    const AppState *app = &web->session->app;
    const PaneList panes = app_get_panes(app);
    const bool has_tabs = display_list_get_profile(&web->list)->has_pane_tabs && panes.count > 1 &&
                          !app->settings.display.maximises_focused_pane;
    fputs("[\"list\",\"panes\"", stream);
    for (int i = 0; has_tabs && i < panes.count; i++)
        write_entry(stream, get_pane_label(app, &panes, i), short_string_format("%d", i).text,
                    i == web->selected_pane ? "current" : "");
    fputs("]\n", stream);
}

// Writes whether the setting of each key that toggles one is on.
static void write_toggle_states(FILE *stream, const AppState *app)
{
    const Hyperparameters hyperparameters = app_get_hyperparameters(app);
    fputs("[\"toggles\"", stream);
    for (const KeyBinding *binding = default_keys; binding->key; binding++) {
        const bool inverts = string_starts_with(binding->command, "invert ");
        const Setting *setting = setting_find(binding->command + (inverts ? strlen("invert ") : 0));
        HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
        char value[sizeof(ShortString)];
        if (!setting || !setting_is_switch(setting))
            continue;
        setting_format(setting, &app->settings, value, sizeof value);
        const bool is_on = setting_get_hyperparameter(setting, &hyperparameter)
                               ? hyperparameters_get_value(&hyperparameters, hyperparameter) != 0
                               : string_equals(value, "on");
        fprintf(stream, ",[\"%s\",%s]", binding->command, is_on ? "true" : "false");
    }
    fputs("]\n", stream);
}

// Lists the :commands that an exercise mentions. Before format 5 a page could not name its
// controls, so its keys are listed too: those in parentheses as in "(4)" or "(A or a)", and single
// letters other than a, A and I.
static void write_exercise_actions(FILE *stream, const LessonState *lesson)
{
    const LessonPageText *page_text = &lesson->page_text;
    const bool lists_keys =
        !page_text->has_controls && lesson->text && !strstr(lesson->text, "format 5");
    char copy[sizeof page_text->exercise];
    LABEL_COPY(copy, page_text->exercise);
    fputs("[\"list\",\"offers\"", stream);
    for (char *rest = copy; rest;) {
        char *word = string_split_token(&rest, " (),;");
        if (string_has_suffix(word, "."))
            word[strlen(word) - 1] = '\0';
        const char *after = page_text->exercise + (word - copy) + strlen(word);
        const char *key = string_equals(word, "→")   ? "Right"
                          : string_equals(word, "←") ? "Left"
                                                     : word;
        const bool is_key =
            after[0] == ')' ||
            (string_starts_with(after, " or ") && strchr(after, ')') == after + 5) ||
            (isalpha((unsigned char)word[0]) && !word[1] && !strstr("aAI", word));
        for (int i = 1; lists_keys && is_key && i < menu_count_entries(); i++)
            if (string_equals(menu_get_entry(i)->key, key))
                write_entry(stream, key_binding_get_label(menu_get_entry(i)),
                            menu_get_entry(i)->command, key);
        if (word[0] == ':' && word[1]) { // a command includes the next word and any numbers
            size_t length = after[0] == ' ' ? 1 + strcspn(after + 1, " ),;") : 0;
            length += strspn(after + length, " -.0123456789");
            while (length > 0 && strchr(" .", after[length - 1]))
                length--;
            char command[sizeof page_text->exercise]; // fits any substring of the exercise
            LABEL_FORMAT(command, "%s%.*s", word + 1, (int)length, after);
            write_entry(stream, command, command, "");
        }
    }
    fputs("]\n", stream);
}

void lists_write_all(FILE *stream, WebApp *web)
{
    if (!web->lists_sent)
        write_constant_lists(stream);
    web->lists_sent = true;
    write_methods(stream, &web->session->app);
    write_pane_tabs(stream, web);
    write_toggle_states(stream, &web->session->app);
    write_exercise_actions(stream, &web->session->lesson);
}
