// The undo stack: the experiment settings from before each change.
#ifndef DLISTA_COMMANDS_UNDO_STACK_H
#define DLISTA_COMMANDS_UNDO_STACK_H

#include "dlista/settings/settings.h"

typedef struct UndoEntry UndoEntry;

// Zero-initialized means empty.
typedef struct {
    UndoEntry *latest;
    double changed_at; // clock_get_seconds() of the last change
} UndoStack;

// Pushes `before` if `command` changed the experiment. Repeats of one command within
// COALESCE_SECONDS, such as key repeat or a drag, form one entry.
void undo_stack_record_change(UndoStack *stack, const Experiment *before, const Experiment *current,
                              const char *command);
// Restores the newest entry into `current` and returns the undone command, or an empty string if
// there is nothing to undo.
ShortString undo_stack_revert_change(UndoStack *stack, Experiment *current);
// Frees all entries.
void undo_stack_clear(UndoStack *stack);

#endif
