// The help screen, generated from the key, command and setting tables.
#include "dlista/view/widgets/widgets.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/view/view.h"

constexpr int KEY_COLUMN_WIDTH = 39;
constexpr int COMMAND_COLUMN_WIDTH = 78;
constexpr int DECORATION_HEIGHT = 2;

static const char *const basic_keys[][2] = {
    {"Space", "play or pause"},
    {"s S", "SNR: more noise, or less"},
    {"a A", "sparsity α: down, or up"},
    {"m M", "gain step μ: down, or up"},
    {"d D", "atom step δ: down, or up"},
    {"x", "fix a bad run"},
    {"Backspace", "undo"},
    {"1", "the main view"},
    {"8", "the algorithm, line by line"},
    {"3", "the map of μ and δ"},
    {"7", "each path close up"},
    {"q", "quit"},
};

// Lays out each section's entries in columns, in column-major order.
typedef struct {
    DisplayList *list; // If nullptr, rows are counted but not drawn.
    Box box;
    int scroll;
    int top; // First row of the current section.
    int row_count, column_width, entry_count;
} ColumnLayout;

static StyledLine *add_visible_line(const ColumnLayout *layout, int x, int row)
{
    const int y = row - layout->scroll;
    return layout->list && y >= 0 && y < layout->box.height
               ? display_list_add_line(layout->list, layout->box.x + x, layout->box.y + y,
                                       ALIGN_LEFT)
               : nullptr;
}

static void begin_section(ColumnLayout *layout, const char *title, int entry_count,
                          int column_width)
{
    const int column_count = max_int(1, layout->box.width / column_width);
    layout->top += layout->row_count + (layout->row_count > 0);
    StyledLine *heading = add_visible_line(layout, 0, layout->top++);
    if (heading)
        styled_line_add_text(heading, make_bold_style(COLOUR_TEXT), "%s", title);
    layout->row_count = max_int(1, (entry_count + column_count - 1) / column_count);
    layout->column_width = layout->box.width / column_count;
    layout->entry_count = 0;
}

static void add_entry(ColumnLayout *layout, int name_width, const char *name, const char *help)
{
    const int x = layout->entry_count / layout->row_count * layout->column_width;
    const StyledLine *line =
        add_visible_line(layout, x, layout->top + layout->entry_count++ % layout->row_count);
    if (!line)
        return;
    const int y = line->y;
    display_list_add_paragraph(layout->list, (Box){layout->box.x + x, y, name_width - 1, 1},
                               ALIGN_LEFT, make_solid_style(COLOUR_ACCENT), name);
    display_list_add_paragraph(
        layout->list,
        (Box){layout->box.x + x + name_width, y, layout->column_width - name_width, 1}, ALIGN_LEFT,
        make_solid_style(COLOUR_TEXT), help);
}

// Joins the keys of consecutive bindings that have the same label. Returns the next binding.
static const KeyBinding *join_keys(const KeyBinding *binding, ShortString *keys)
{
    static const char *const short_names[][2] = {
        {"Left", "←"}, {"Right", "→"},         {"Up", "↑"},
        {"Down", "↓"}, {"Shift-Tab", "S-Tab"}, {"Backspace", "Bksp"}};
    const char *label = key_binding_get_label(binding);
    *keys = (ShortString){""};
    for (; binding->key && string_equals(key_binding_get_label(binding), label); binding++) {
        const char *key = binding->key;
        for (int i = 0; i < COUNT_OF(short_names); i++)
            key = string_equals(key, short_names[i][0]) ? short_names[i][1] : key;
        LABEL_APPEND(keys->text, "%s%s", keys->text[0] ? " " : "", key);
    }
    return binding;
}

// Adds the key bindings and returns the entry count. If `layout` is nullptr, only counts the
// entries.
static int list_keys(ColumnLayout *layout)
{
    int count = 0;
    for (int i = -2; i < VIEW_COUNT; i++)
        for (const KeyBinding *binding = i == -2   ? default_keys
                                         : i == -1 ? lesson_keys
                                                   : view_get_table()[i]->keys;
             binding->key; count++) {
            const char *label = key_binding_get_label(binding);
            ShortString keys;
            binding = join_keys(binding, &keys);
            if (layout)
                add_entry(layout, 8, keys.text, label);
        }
    return count;
}

static int list_sections(ColumnLayout *layout)
{
    int command_count = 0;
    int setting_count = 0;
    while (command_get_by_index(command_count))
        command_count++;
    for (int i = 0; setting_get_by_index(i); i++)
        setting_count += (setting_get_by_index(i)->subcommands & AT_PROMPT) != 0;

    begin_section(layout, "Start here", COUNT_OF(basic_keys), KEY_COLUMN_WIDTH);
    for (int i = 0; i < COUNT_OF(basic_keys); i++)
        add_entry(layout, 11, basic_keys[i][0], basic_keys[i][1]);
    begin_section(layout, "All the keys", list_keys(nullptr), KEY_COLUMN_WIDTH);
    list_keys(layout);
    begin_section(layout, "Settings, typed after a colon, as in :mu 4x", setting_count,
                  COMMAND_COLUMN_WIDTH);
    for (int i = 0; setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (setting->subcommands & AT_PROMPT)
            add_entry(layout, 21,
                      short_string_format("%s %s", setting->name,
                                          setting_is_choice(setting) ? "NAME" : setting->argument)
                          .text,
                      setting_is_choice(setting) ? setting->argument : setting->help);
    }
    begin_section(layout, "Commands, likewise; Tab completes them", command_count,
                  COMMAND_COLUMN_WIDTH);
    for (int i = 0; i < command_count; i++)
        add_entry(layout, 25,
                  short_string_format("%s %s", command_get_by_index(i)->name,
                                      command_get_by_index(i)->arguments)
                      .text,
                  command_get_by_index(i)->help);
    return layout->top + layout->row_count;
}

int view_get_help_scroll_limit(const DisplayList *list)
{
    ColumnLayout layout = {.box = {.width = list->width - 2}};
    return max_int(0, list_sections(&layout) - (list->height - DECORATION_HEIGHT));
}

void widgets_draw_help(DisplayList *list, const Overlay *overlay, Box box)
{
    const int limit = view_get_help_scroll_limit(list);
    StyledLine *top = display_list_add_line(list, 1, box_split_top(&box, 1).y, ALIGN_LEFT);
    StyledLine *bottom = display_list_add_line(list, 1, box_split_bottom(&box, 1).y, ALIGN_LEFT);
    ColumnLayout layout = {.list = list,
                           .box = {1, box.y, box.width - 2, box.height},
                           .scroll = min_int(overlay->position, limit)};
    list_sections(&layout);
    styled_line_add_text(top, make_bold_style(COLOUR_ACCENT), "dlista help");
    styled_line_add_text(top, make_solid_style(COLOUR_DIM),
                         "  New here? :tour explains every mark. man dlista has the rest.");
    styled_line_add_text(bottom, make_solid_style(COLOUR_DIM), "%sEsc closes",
                         layout.scroll < limit ? "PgDn for more  " : "");
}
