// The key binding tables, and key dispatch to the overlays and to commands.
#include "dlista/commands/keys.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/prompt.h"
#include "dlista/commands/session.h"
#include <string.h>

constexpr int HELP_PAGE_LINES = 16;

const KeyBinding lesson_keys[] = {
    {"PgDn", "turn", "in a lesson: next page"},
    {"PgUp", "turn previous", "in a lesson: previous page"},
    {0},
};

// The remote-control menu uses this order, so the six main presentation keys come first.
const KeyBinding default_keys[] = {
    {"Space", "toggle", nullptr},
    {"r", "restart", nullptr},
    {"R", "reseed", nullptr},
    {"x", "fix", nullptr},
    {"Backspace", "undo", nullptr},
    {"0", "defaults", "restore SNR, α, μ and δ"},
    {"Right", "step", nullptr},
    {"PgDn", "step", nullptr},
    {"Left", "back", nullptr},
    {"PgUp", "back", nullptr},
    {"Home", "first", nullptr},
    {"End", "last", nullptr},
    {"+", "faster", nullptr},
    {"=", "faster", nullptr},
    {"-", "slower", nullptr},
    {"s", "lower snr", "lower the SNR by 1 dB"},
    {"S", "raise snr", "raise the SNR by 1 dB"},
    {"a", "lower alpha", "lower α, the sparsity weight"},
    {"A", "raise alpha", "raise α"},
    {"m", "lower mu", "lower μ, the gains' step"},
    {"M", "raise mu", "raise μ"},
    {"d", "lower delta", "lower δ, the atoms' step"},
    {"D", "raise delta", "raise δ"},

    {"W", "why", "diagnosis, and 20 more scenes"},
    {"L", "invert line-search", "line search on or off"},
    {"n", "momentum", "momentum on or off"},
    {"w", "midway", "changes apply midway, or not"},
    {"p", "pin", "pin this run's curves"},
    {"P", "unpin", "clear pinned, previous runs"},
    {"b", "best", nullptr},
    {"1", "view main", "the main view"},
    {"2", "view diagnostics", "diagnostics"},
    {"3", "view map", "the map of μ and δ"},
    {"4", "view room", "the room from above"},
    {"5", "view cost", "accuracy against time"},
    {"6", "view sweep", "a sweep over many scenes"},
    {"7", "view paths", "each path close up"},
    {"8", "view algorithm", "the algorithm, line by line"},
    {"9", "view beams", "why the near field matters"},
    {"Tab", "focus", "focus the next pane"},
    {"Shift-Tab", "focus previous", "focus the previous pane"},
    {"f", "fill", "maximize the focused pane"},
    {"c", "method", "change the focused method"},
    {"z", "zoom", "zoom on the next strongest path"},
    {"Z", "zoom previous", "zoom on the previous path"},
    {"]", "magnify in", "zoom in, or on a curve's end"},
    {"[", "magnify out", "zoom out"},
    {"u", "user", nullptr},
    {"i", "atom", "inspect the next atom"},
    {"I", "atom previous", "inspect the previous atom"},
    {"y", "next-plane", "cycle a planar array's axes"},
    {"h", "half-steps", "half-steps on or off"},
    {"l", "landscape", "landscape on or off"},
    {"G", "dictionary", "the grid and inactive atoms"},
    {"T", "hide-truth", "hide or reveal the true paths"},
    {"t", "next-theme", nullptr},
    {"g", "pixels", nullptr},
    {"o", "loop", "looping on or off"},
    {"e", "figure", "export the view as SVG"},
    {"v", "present", "presenter mode on or off"},
    {"F5", "show", "present; then play or pause"},
    {".", "menu", "key menu for a remote"},
    {":", "prompt", nullptr},
    {"Esc", "close", "close what is open"},
    {"?", "help", "this help"},
    {"q", "quit", nullptr},
    {0},
};

const char *key_binding_get_label(const KeyBinding *binding)
{
    for (int i = 0; !binding->label && command_get_by_index(i); i++)
        if (string_equals(command_get_by_index(i)->name, binding->command))
            return command_get_by_index(i)->help;
    return binding->label;
}

static bool is_in_menu(const KeyBinding *binding)
{
    return (binding == default_keys || !string_equals(binding->command, binding[-1].command)) &&
           !strstr(" . : ? q F5 ", short_string_format(" %s ", binding->key).text);
}

const KeyBinding *menu_get_entry(int index)
{
    for (const KeyBinding *binding = default_keys; binding->key && index > 0; binding++)
        if (is_in_menu(binding) && --index == 0)
            return binding;
    return nullptr;
}

int menu_count_entries(void)
{
    int length = 1;
    while (menu_get_entry(length))
        length++;
    return length;
}

static int get_key_direction(const char *key)
{
    return (string_equals(key, "PgDn") || string_equals(key, "Down") ||
            string_equals(key, "Right")) -
           (string_equals(key, "PgUp") || string_equals(key, "Up") || string_equals(key, "Left"));
}

// handle_help_key() and handle_menu_key() return true if they consume the key. Any other key closes
// the overlay and runs its default binding.
static bool handle_help_key(Overlay *overlay, const char *key)
{
    const int line_offset = string_equals(key, "Space")
                                ? HELP_PAGE_LINES
                                : get_key_direction(key) * (key[0] == 'P' ? HELP_PAGE_LINES : 1);
    overlay->position = max_int(0, overlay->position + line_offset);
    if (line_offset == 0)
        overlay->kind = OVERLAY_NONE;
    return line_offset != 0 || string_equals(key, "Esc") || string_equals(key, "?");
}

static bool handle_menu_key(Session *session, const char *key)
{
    Overlay *overlay = &session->overlay;
    const bool is_confirmed =
        string_equals(key, ".") || string_equals(key, "F5") || string_equals(key, "Enter");
    overlay->position = wrap_int(overlay->position + get_key_direction(key), menu_count_entries());
    if (is_confirmed && menu_get_entry(overlay->position))
        session_run_command(session, menu_get_entry(overlay->position)->command);
    else if (!get_key_direction(key))
        overlay->kind = OVERLAY_NONE;
    return is_confirmed || get_key_direction(key) || string_equals(key, "Esc");
}

void session_handle_key(Session *session, const char *key)
{
    const OverlayKind overlay = session->overlay.kind;
    if (overlay == OVERLAY_PROMPT) {
        const char *line = prompt_handle_key(&session->overlay, &session->message, key);
        if (line)
            session_run_command(session, line);
        if (line && session->message.column > 0)
            prompt_reopen_at_column(&session->overlay, session->message.column);
        return;
    }
    if ((overlay == OVERLAY_HELP && handle_help_key(&session->overlay, key)) ||
        (overlay == OVERLAY_MENU && handle_menu_key(session, key)))
        return;
    const KeyBinding *const tables[] = {lesson_keys, app_get_view(&session->app)->keys,
                                        default_keys};
    for (int i = !session->lesson.text; i < COUNT_OF(tables); i++)
        for (const KeyBinding *binding = tables[i]; binding->key; binding++)
            if (string_equals(binding->key, key)) {
                session_run_command(session, binding->command);
                return;
            }
}

void session_handle_paste(Session *session, const char *character)
{
    if (session->overlay.kind == OVERLAY_PROMPT)
        prompt_handle_key(&session->overlay, &session->message,
                          (unsigned char)character[0] < ' ' ? " " : character);
    else
        message_set_info(&session->message, "pasted text is ignored; open the prompt with : first");
}
