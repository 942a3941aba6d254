// The undo stack, as a linked list of bounded depth.
#include "dlista/commands/undo_stack.h"
#include "dlista/util/platform.h"

#include <stdlib.h>
#include <string.h>

constexpr int MAX_UNDO_DEPTH = 100;

struct UndoEntry {
    Experiment experiment;
    ShortString command; // the command that changed `experiment`, without numeric arguments
    UndoEntry *previous;
};

static void remove_entry(UndoEntry **link)
{
    UndoEntry *entry = *link;
    *link = entry->previous;
    free(entry);
}

void undo_stack_record_change(UndoStack *stack, const Experiment *before, const Experiment *current,
                              const char *command)
{
    if (experiment_equals(before, current))
        return;
    ShortString command_prefix =
        short_string_format("%.*s", (int)strcspn(command, "0123456789"), command);

    for (char *end = command_prefix.text + strlen(command_prefix.text);
         end > command_prefix.text && strchr(" -.", end[-1]);)
        *--end = '\0';
    const bool coalesces = stack->latest &&
                           string_equals(stack->latest->command.text, command_prefix.text) &&
                           clock_get_seconds() < stack->changed_at + COALESCE_SECONDS;
    stack->changed_at = clock_get_seconds();
    UndoEntry *entry = coalesces ? nullptr : malloc(sizeof *entry);
    if (!entry)
        return;
    *entry = (UndoEntry){*before, command_prefix, stack->latest};
    stack->latest = entry;
    for (int depth = 1; entry && depth < MAX_UNDO_DEPTH; depth++)
        entry = entry->previous;
    if (entry && entry->previous)
        remove_entry(&entry->previous);
}

// Skips entries equal to `current`: app_update() has already reverted those invalid changes.
ShortString undo_stack_revert_change(UndoStack *stack, Experiment *current)
{
    while (stack->latest && experiment_equals(&stack->latest->experiment, current))
        remove_entry(&stack->latest);
    if (!stack->latest)
        return (ShortString){""};
    const ShortString command = stack->latest->command;
    *current = stack->latest->experiment;
    stack->changed_at = -INFINITY;
    remove_entry(&stack->latest);
    return command;
}

void undo_stack_clear(UndoStack *stack)
{
    while (stack->latest)
        remove_entry(&stack->latest);
}
