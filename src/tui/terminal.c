// Sets up ncurses, detects the terminal's features, and draws a canvas.
#include "terminal.h"
#include "palette.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>

#include <unistd.h>

constexpr int MAX_TERMINAL_CELLS = 1000;

static const char *get_environment(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

static bool is_utf8_locale(void) { return string_equals(nl_langinfo(CODESET), "UTF-8"); }

// Matches vt100 and vt220, but not vte-256color.
static bool is_dec_terminal(const char *type)
{
    return string_starts_with(type, "vt") && type[2] >= '0' && type[2] <= '9';
}

static bool is_multiplexed(const char *type)
{
    return get_environment("TMUX")[0] || get_environment("STY")[0] ||
           string_starts_with(type, "tmux") || string_starts_with(type, "screen");
}

// The locale's name indicates the terminal's encoding even if the locale is not installed, as is
// common over SSH. LC_NUMERIC stays "C".
static void choose_glyphs(Terminal *terminal, const char *type)
{
    const char *locale_name = get_environment(get_environment("LC_ALL")[0]     ? "LC_ALL"
                                              : get_environment("LC_CTYPE")[0] ? "LC_CTYPE"
                                                                               : "LANG");
    const char *dot = strrchr(locale_name, '.');
    const bool installed = setlocale(LC_CTYPE, "") != nullptr;
    const bool utf8_requested =
        installed ? is_utf8_locale() : strncasecmp(dot ? dot + 1 : locale_name, "utf", 3) == 0;
    terminal->unicode =
        is_utf8_locale() || setlocale(LC_CTYPE, "C.UTF-8") || setlocale(LC_CTYPE, "en_US.UTF-8");
    terminal->glyphs = !utf8_requested || !terminal->unicode || is_dec_terminal(type) ? GLYPHS_ASCII
                       : string_starts_with(type, "linux") ? GLYPHS_BLOCK
                                                           : GLYPHS_BRAILLE;
}

static void request_mode(const Terminal *terminal, const char *sequence)
{
    if (terminal->supports_input_reports) {
        fputs(sequence, stdout);
        fflush(stdout);
    }
}

static void enable_input_reports(const Terminal *terminal)
{
    request_mode(terminal, "\033[?1000h\033[?1002h\033[?1006h\033[?2004h");
}

static void set_modes(Terminal *terminal)
{
    cbreak();
    noecho();
    nonl();
    noqiflush(); // otherwise Ctrl-C and Ctrl-Z discard part of an image, query or reply
    typeahead(-1);
    leaveok(stdscr, TRUE);
    idcok(stdscr, FALSE); // inserting or deleting characters would shift the images
    curs_set(0);
    if (has_colors() && !get_environment("NO_COLOR")[0] && start_color() == OK)
        terminal->colour_count = COLORS;
}

bool terminal_open(Terminal *terminal, Error *error)
{
    const char *type = get_environment("TERM");
    *terminal = (Terminal){.supports_input_reports =
                               !is_dec_terminal(type) && !string_starts_with(type, "linux")};
    choose_glyphs(terminal, type);
    terminal->supports_queries = terminal->supports_input_reports && !is_multiplexed(type) &&
                                 !string_equals(get_environment("TERM_PROGRAM"), "Apple_Terminal");
    terminal->screen = type[0] ? newterm(type, stdout, stdin) : nullptr;
    if (!terminal->screen &&
        string_starts_with(type, "xterm-")) // the type is missing from the local terminfo database
        terminal->screen = newterm("xterm-256color", stdout, stdin);
    if (!terminal->screen || !tigetstr("cup")) {
        const char *reason = !type[0]           ? "is not set"
                             : terminal->screen ? "cannot move the cursor"
                                                : "is unknown to terminfo";
        terminal->supports_input_reports = false;
        terminal_close(terminal);
        return FAIL(error, "TERM%s%s %s; set TERM=xterm-256color, or use dlista run for CSV",
                    type[0] ? "=" : "", type, reason);
    }
    set_modes(terminal);
    enable_input_reports(terminal);
    return true;
}

void terminal_assume_256_colours(Terminal *terminal)
{
    if (terminal->colour_count == 0 || terminal->colour_count >= 256 || terminal->original_screen)
        return;
    endwin();
    SCREEN *new_screen = newterm("xterm-256color", stdout, stdin);
    if (new_screen) {
        terminal->original_screen = terminal->screen;
        terminal->screen = new_screen;
        set_modes(terminal);
    } else {
        set_term(terminal->screen);
        terminal->original_screen = terminal->screen;
    }
}

void terminal_suspend(const Terminal *terminal)
{
    request_mode(terminal, "\033[?2004l\033[?1006l\033[?1002l\033[?1000l");
    endwin();
    fflush(stdout);
}

void terminal_resume(const Terminal *terminal)
{
    reset_prog_mode();
    enable_input_reports(terminal);
    terminal_invalidate_screen();
}

void terminal_close(Terminal *terminal)
{
    if (!terminal->screen)
        return;
    terminal_suspend(terminal);
    delscreen(terminal->screen);
    if (terminal->original_screen && terminal->original_screen != terminal->screen)
        delscreen(terminal->original_screen);
    terminal->screen = nullptr;
}

Box terminal_update_size(void)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0) {
        const int height = min_int(size.ws_row, MAX_TERMINAL_CELLS);
        const int width = min_int(size.ws_col, MAX_TERMINAL_CELLS);
        if (is_term_resized(height, width)) {
            resize_term(height, width);
            terminal_invalidate_screen();
        }
    }
    return (Box){0, 0, COLS, LINES};
}

Point terminal_get_cell_size(void)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return (Point){0};
    if (size.ws_xpixel == 640 && size.ws_ypixel == 480) // constant reported by Windows' ssh
        return (Point){0};
    const int width = size.ws_xpixel / size.ws_col;
    const int height = size.ws_ypixel / size.ws_row;
    return width >= 2 && height >= 6 && height <= 400 && width <= 200 ? (Point){width, height}
                                                                      : (Point){0};
}

void terminal_clear_screen(void)
{
    clear();
    refresh();
}

Colour terminal_quantize_colour(const Terminal *terminal, Colour colour)
{
    return palette_quantize_colour(colour, terminal->colour_count);
}

void terminal_invalidate_screen(void) { clearok(curscr, TRUE); }

static bool is_same_style(DrawStyle a, DrawStyle b)
{
    return a.colour == b.colour && a.intensity == b.intensity && a.bold == b.bold &&
           a.inverse == b.inverse;
}

static void draw_row(const Terminal *terminal, const Canvas *canvas, const Theme *theme, int y)
{
    const Cell *previous = nullptr;
    CellAttributes cell_attributes = {0};
    for (int x = 0; x < canvas->width; x++) {
        const Cell *cell = canvas_get_cell(canvas, x, y);
        const wchar_t characters[] = {(wchar_t)cell->code, (wchar_t)cell->combining_code, 0};
        cchar_t drawn;
        if (!cell->code)
            continue;
        if (!previous || !is_same_style(cell->style, previous->style) ||
            !is_same_style(cell->background, previous->background))
            cell_attributes = palette_get_attributes(cell, theme, terminal->colour_count);
        previous = cell;
        cell_attributes.pair = max_int(cell_attributes.pair, 0);
        setcchar(&drawn, characters, cell_attributes.attributes, 0, &cell_attributes.pair);
        mvadd_wch(y, x, &drawn);
    }
}

// ncurses scrolls when it detects that a line has moved to another row. That cannot be disabled,
// because ncurses uses a private copy of the capabilities. Updating one row at a time prevents the
// detection.
void terminal_draw_canvas(const Terminal *terminal, const Canvas *canvas, const Theme *theme,
                          bool may_scroll)
{
    const bool by_rows = !may_scroll && !is_cleared(curscr);
    for (int y = 0; y < canvas->height; y++) {
        draw_row(terminal, canvas, theme, y);
        if (by_rows && wnoutrefresh(stdscr) == OK && is_linetouched(newscr, y))
            doupdate();
    }
    refresh();
}
