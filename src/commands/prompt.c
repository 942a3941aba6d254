// Line editing, history and completion for the : prompt.
#include "dlista/commands/prompt.h"

#include "dlista/commands/commands.h"
#include <string.h>

static const char *submit_line(Overlay *overlay)
{
    overlay->kind = OVERLAY_NONE;
    if (!overlay->line[0])
        return nullptr;
    memmove(overlay->history[1], overlay->history[0],
            sizeof overlay->history - sizeof overlay->history[0]);
    memcpy(overlay->history[0], overlay->line, sizeof overlay->line);
    return overlay->history[0];
}

static void recall_history(Overlay *overlay, int direction)
{
    const int position = clamp_int(overlay->position + direction, 0, PROMPT_HISTORY_LENGTH);
    if (position > 0 && !overlay->history[position - 1][0])
        return;
    overlay->position = position;
    overlay->tail_length = 0;
    LABEL_COPY(overlay->line, position > 0 ? overlay->history[position - 1] : "");
}

typedef struct {
    const char *prefix;
    ShortString common_prefix;
    int count;
    char list[LINE_SIZE];
} Completions;

static void add_completion(Completions *matches, const char *name)
{
    if (!string_starts_with(name, matches->prefix))
        return;
    if (matches->count++ == 0)
        matches->common_prefix = short_string_format("%s ", name);
    size_t prefix_length = 0;
    while (name[prefix_length] && name[prefix_length] == matches->common_prefix.text[prefix_length])
        prefix_length++;
    if (matches->count > 1)
        matches->common_prefix.text[prefix_length] = '\0';
    LABEL_APPEND(matches->list, "%s  ", name);
}

static void complete_command_name(Overlay *overlay, Message *message)
{
    Completions matches = {.prefix = overlay->line};
    for (int i = 0; command_get_by_index(i); i++)
        add_completion(&matches, command_get_by_index(i)->name);
    for (int i = 0; setting_get_by_index(i); i++)
        if (setting_get_by_index(i)->subcommands & AT_PROMPT)
            add_completion(&matches, setting_get_by_index(i)->name);
    if (matches.count > 0) {
        LABEL_COPY(overlay->line, matches.common_prefix.text);
        overlay->tail_length = 0;
    }
    message_set_info(message, "%s", matches.count > 1 ? matches.list : "");
}

static char *get_cursor(Overlay *overlay)
{
    return strchr(overlay->line, '\0') - overlay->tail_length;
}

// Returns the start of the character or the word before the cursor.
static char *find_previous_boundary(Overlay *overlay, bool skips_word)
{
    char *start = get_cursor(overlay);
    while (start > overlay->line) {
        const bool inside_character = (*--start & 0xC0) == 0x80;
        if (!inside_character &&
            (!skips_word || start == overlay->line || (start[-1] == ' ' && start[0] != ' ')))
            break;
    }
    return start;
}

static void erase_to_cursor(Overlay *overlay, char *start)
{
    memmove(start, get_cursor(overlay), (size_t)overlay->tail_length + 1);
}

static void insert_character(Overlay *overlay, Message *message, const char *character)
{
    char *cursor = get_cursor(overlay);
    const size_t length = strlen(character);
    if (strlen(overlay->line) + length < sizeof overlay->line) {
        memmove(cursor + length, cursor, (size_t)overlay->tail_length + 1);
        for (size_t i = 0; i < length; i++)
            cursor[i] = character[i];
        return;
    }
    Error error;
    error_set(&error, ERROR_USAGE, "the prompt is limited to %zu bytes; further input is ignored",
              sizeof overlay->line - 1);
    message_set_error(message, &error);
}

// Returns false if `key` does not move the cursor.
static bool move_cursor(Overlay *overlay, const char *key)
{
    const char *cursor = get_cursor(overlay);
    if (string_equals(key, "Left"))
        cursor = find_previous_boundary(overlay, false);
    else if (string_equals(key, "Right"))
        utf8_decode_next(&cursor);
    else if (string_equals(key, "Home") || string_equals(key, "End"))
        cursor = key[0] == 'H' ? overlay->line : "";
    else
        return false;
    overlay->tail_length = (int)strlen(cursor);
    return true;
}

void prompt_reopen_at_column(Overlay *overlay, int column)
{
    const char *cursor = overlay->line + strspn(overlay->line, " \t:-");
    const int name_length = (int)strcspn(cursor, " \t=");
    const Setting *setting = setting_find(short_string_format("%.*s", name_length, cursor).text);
    cursor += name_length;
    cursor += strspn(cursor, " \t=");
    while (--column > 0)
        utf8_decode_next(&cursor);
    overlay->kind = OVERLAY_PROMPT;
    overlay->position = 0;
    overlay->tail_length =
        setting && setting_get_rule(setting) != RULE_COUNT ? (int)strlen(cursor) : 0;
}

const char *prompt_handle_key(Overlay *overlay, Message *message, const char *key)
{
    const char *after_first = key;
    utf8_decode_next(&after_first);
    if (string_equals(key, "Enter"))
        return submit_line(overlay);
    if (string_equals(key, "Esc") || (string_equals(key, "Backspace") && !overlay->line[0]))
        overlay->kind = OVERLAY_NONE;
    else if (string_equals(key, "Backspace") || string_equals(key, "Ctrl-W"))
        erase_to_cursor(overlay, find_previous_boundary(overlay, key[0] == 'C'));
    else if (string_equals(key, "Ctrl-U"))
        erase_to_cursor(overlay, overlay->line);
    else if (string_equals(key, "Up") || string_equals(key, "Down"))
        recall_history(overlay, key[0] == 'U' ? 1 : -1);
    else if (string_equals(key, "Tab"))
        complete_command_name(overlay, message);
    else if (!move_cursor(overlay, key) && (string_equals(key, "Space") || !*after_first))
        insert_character(overlay, message, *after_first ? " " : key);
    return nullptr;
}
