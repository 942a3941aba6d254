// Key bindings from key names to commands. An open prompt, help or menu receives keys first.
#ifndef DLISTA_COMMANDS_KEYS_H
#define DLISTA_COMMANDS_KEYS_H

#include "dlista/commands/session_query.h"

// Both tables end with a zeroed entry. Lookup order: lesson keys, the view's keys, default keys.
extern const KeyBinding lesson_keys[], default_keys[];
// Returns the binding's label, or the help string of its command if the label is nullptr.
const char *key_binding_get_label(const KeyBinding *binding);
// Returns the binding of menu entry `index`. Returns nullptr for entry 0, which closes the menu,
// and past the end.
const KeyBinding *menu_get_entry(int index);
// Returns the number of menu entries, including entry 0.
int menu_count_entries(void);

// Handles a key press. `key` is one UTF-8 character, or Space, Enter, Tab, Shift-Tab, Backspace,
// Esc, Up, Down, Left, Right, PgUp, PgDn, Home, End, F5, Ctrl-U or Ctrl-W. Errors are stored in the
// session's message.
void session_handle_key(Session *session, const char *key);
// Appends one pasted UTF-8 character to the prompt. Pasted text never triggers key bindings.
void session_handle_paste(Session *session, const char *character);

#endif
