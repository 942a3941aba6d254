// A minimal terminal emulator that decodes text, kitty images and sixel images.
#include "fake_terminal.h"

#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#undef PACKAGE_VERSION // libsixel defines the same macro
#include <sixel.h>

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>
#include <zlib.h>

void fake_terminal_set_size(FakeTerminal *terminal, int columns, int rows, int cell_width,
                            int cell_height)
{
    const FakeTerminalConfig *config = &terminal->config;
    const bool override_size = config->no_pixel_size || config->reported_width;
    const int width = override_size ? config->reported_width : columns * cell_width;
    const int height = override_size ? config->reported_height : rows * cell_height;
    const struct winsize size = {(unsigned short)rows, (unsigned short)columns,
                                 (unsigned short)width, (unsigned short)height};
    terminal->cell_width = cell_width;
    terminal->cell_height = cell_height;
    ioctl(terminal->master, TIOCSWINSZ, &size);
}

FakeTerminal *fake_terminal_launch_program(const char *program, const char *flags,
                                           FakeTerminalConfig config)
{
    char flags_copy[512];
    char *arguments[32] = {(char *)program};
    if (!STRING_COPY(flags_copy, flags))
        abort();
    int count = 1;
    for (char *rest = flags_copy; rest;)
        arguments[count++] = string_split_token(&rest, " ");

    FakeTerminal *terminal = calloc(1, sizeof *terminal);
    if (!terminal || (terminal->master = posix_openpt(O_RDWR | O_NOCTTY)) < 0 ||
        grantpt(terminal->master) != 0 || unlockpt(terminal->master) != 0)
        abort();
    const char *name = ptsname(terminal->master);
    terminal->config = config;
    terminal->slave = open(name, O_RDWR | O_NOCTTY);
    terminal->start_time = clock_get_seconds();
    fake_terminal_set_size(terminal, SCREEN_COLUMN_COUNT, SCREEN_ROW_COUNT, CELL_WIDTH,
                           CELL_HEIGHT);
    terminal->pid = fork();
    if (terminal->pid != 0)
        return terminal;
    setsid();
    const int child_tty = open(name, O_RDWR);
    for (int stream = 0; stream < 3; stream++)
        dup2(child_tty, stream);
    close(terminal->master);
    signal(SIGTSTP, SIG_DFL);
    setenv("TERM", config.type ? config.type : "xterm-256color", 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    const char *const removed_variables[] = {"TMUX", "STY", "NO_COLOR", "TERM_PROGRAM"};
    for (int i = 0; i < COUNT_OF(removed_variables); i++)
        unsetenv(removed_variables[i]);
    execv(program, arguments);
    _exit(EXIT_FAILURE);
}

void fake_terminal_send_keys(const FakeTerminal *terminal, const char *keys)
{
    if (write(terminal->master, keys, strlen(keys)) < 0)
        abort();
}

void fake_terminal_flush_replies(FakeTerminal *terminal)
{
    fake_terminal_send_keys(terminal, terminal->queued_replies);
    terminal->queued_replies[0] = '\0';
    terminal->config.defer_replies = false;
}

static void send_reply(FakeTerminal *terminal, const char *reply)
{
    terminal->query_count++;
    if (!STRING_APPEND(terminal->queued_replies, "%s", reply))
        abort();
    if (!terminal->config.defer_replies)
        fake_terminal_flush_replies(terminal);
}

static void count_image(FakeTerminal *terminal, int width)
{
    terminal->image_count++;
    terminal->cell_image_counts[terminal->row][terminal->column]++;
    terminal->last_image_width = width;
}

static void put_pixel(FakeTerminal *terminal, int x, int y, const unsigned char *rgb)
{
    x += terminal->column * CELL_WIDTH;
    y += terminal->row * CELL_HEIGHT;
    if (x < SCREEN_WIDTH && y < SCREEN_HEIGHT)
        terminal->pixels[get_matrix_offset(x, y, SCREEN_WIDTH)] =
            (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

static int parse_kitty_key(const char *sequence, const char *key)
{
    const char *match = strstr(sequence, key);
    return match && match < sequence + strcspn(sequence, ";")
               ? (int)strtol(match + strlen(key), nullptr, 10)
               : 0;
}

static void replace_image_id(FakeTerminal *terminal, int old_id, int new_id)
{
    for (int i = 0; i < MAX_IMAGES; i++)
        if (terminal->image_ids[i] == old_id) {
            terminal->image_ids[i] = new_id;
            return;
        }
}

static void decode_base64(FakeTerminal *terminal, const char *text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned bits = 0;
    if (strspn(text, digits) > 4096)
        abort();
    for (int bit_count = 0; *text && strchr(digits, *text); text++) {
        bits = bits << 6 | (unsigned)(strchr(digits, *text) - digits);
        if ((bit_count += 6) >= 8)
            terminal->payload[terminal->payload_length++] =
                (unsigned char)(bits >> (bit_count -= 8));
    }
}

static void handle_kitty(FakeTerminal *terminal, const char *sequence)
{
    if (strstr(sequence, "Ga=d,d=I,")) {
        terminal->invalid_image_count += terminal->receiving;
        terminal->deletion_count++;
        replace_image_id(terminal, parse_kitty_key(sequence, ",i="), 0);
        return;
    }
    if (string_starts_with(sequence, "\033_Ga=T")) {
        terminal->id = parse_kitty_key(sequence, ",i=");
        terminal->width = parse_kitty_key(sequence, ",s=");
        terminal->height = parse_kitty_key(sequence, ",v=");
        terminal->payload_length = 0;
        if (parse_kitty_key(sequence, ",C=") != 1)
            abort(); // the cursor would move, invalidating the position that ncurses caches
    } else if (strstr(sequence, ",a=q,")) {
        send_reply(terminal, terminal->config.kitty ? "\033_Gi=31;OK\033\\" : "");
        return;
    }
    if (!terminal->config.skip_decoding)
        decode_base64(terminal, strchr(sequence, ';') + 1);
    terminal->receiving = parse_kitty_key(sequence, "m=") == 1;
    if (terminal->receiving)
        return;
    const size_t expected_size = 3 * get_matrix_offset(0, terminal->height, terminal->width);
    uLongf size = expected_size + 1;
    unsigned char *rgb = terminal->config.skip_decoding ? nullptr : malloc(size);
    if (!rgb || (uncompress(rgb, &size, terminal->payload, terminal->payload_length) == Z_OK &&
                 size == expected_size)) {
        for (int i = 0; rgb && i < terminal->width * terminal->height; i++)
            put_pixel(terminal, i % terminal->width, i / terminal->width,
                      rgb + get_matrix_offset(0, i, 3));
        replace_image_id(terminal, terminal->id, 0);
        replace_image_id(terminal, 0, terminal->id);
        count_image(terminal, terminal->width);
    } else {
        terminal->invalid_image_count++;
    }
    free(rgb);
}

static void handle_sixel(FakeTerminal *terminal)
{
    unsigned char *indices = nullptr;
    unsigned char *palette = nullptr;
    int width = 0;
    int height = 0;
    int colour_count = 0;
    if (!terminal->config.skip_decoding &&
        SIXEL_FAILED(sixel_decode_raw((unsigned char *)terminal->sequence, (int)terminal->length,
                                      &indices, &width, &height, &palette, &colour_count, nullptr)))
        abort();
    if (terminal->row * CELL_HEIGHT + height > SCREEN_HEIGHT - CELL_HEIGHT)
        abort(); // the screen would scroll
    for (int i = 0; i < width * height; i++)
        put_pixel(terminal, i % width, i / width, palette + get_matrix_offset(0, indices[i], 3));
    count_image(terminal, width);
    terminal->sixel_count++;
    terminal->shows_sixels = true;
    free(indices);
    free(palette);
}

// Scrolls the scrolling region up by `count` rows, or down if `count` is negative.
static void scroll_region(FakeTerminal *terminal, int count)
{
    const int bottom = terminal->region_end ? terminal->region_end - 1 : SCREEN_ROW_COUNT - 1;
    for (int i = 0; i <= bottom - terminal->region_top; i++) {
        const int row = count > 0 ? terminal->region_top + i : bottom - i;
        if (row + count >= terminal->region_top && row + count <= bottom)
            memmove(terminal->cells[row], terminal->cells[row + count], SCREEN_COLUMN_COUNT);
        else
            memset(terminal->cells[row], ' ', SCREEN_COLUMN_COUNT);
    }
}

static void put_cell(FakeTerminal *terminal, char byte)
{
    const bool continues = (byte & 0xC0) == 0x80;
    if (byte == '\r' || byte == '\b')
        terminal->column = byte == '\r' ? 0 : max_int(terminal->column - 1, 0);
    else if (byte == '\n' && terminal->row + 1 == terminal->region_end)
        scroll_region(terminal, 1);
    else if (byte == '\n')
        terminal->row = min_int(terminal->row + 1, SCREEN_ROW_COUNT - 1);
    else if (!continues && (byte & 0xE0) && terminal->column < SCREEN_COLUMN_COUNT)
        terminal->cells[terminal->row][terminal->column++] = (char)(byte & 0x80 ? '?' : byte);
}

// Handles the cursor movement, erase and repeat sequences that ncurses uses.
static void handle_cursor_sequence(FakeTerminal *terminal, char letter, int count)
{
    if (letter == 'G' || letter == 'C' || letter == 'D')
        terminal->column = clamp_int(
            letter == 'G' ? count - 1 : terminal->column + (letter == 'C' ? count : -count), 0,
            SCREEN_COLUMN_COUNT - 1);
    if (letter == 'd' || letter == 'A')
        terminal->row =
            clamp_int(letter == 'd' ? count - 1 : terminal->row - count, 0, SCREEN_ROW_COUNT - 1);
    if (letter == 'X' || letter == 'K')
        memset(terminal->cells[terminal->row] + terminal->column, ' ',
               (size_t)min_int(letter == 'X' ? count : SCREEN_COLUMN_COUNT,
                               SCREEN_COLUMN_COUNT - terminal->column));
    for (int i = 0; letter == 'b' && terminal->column > 0 && i < count; i++)
        put_cell(terminal, terminal->cells[terminal->row][terminal->column - 1]);
}

static bool is_shift_sequence(const char *sequence, char last)
{
    return strchr(sequence[1] == '[' ? "LMST@P" : "DM", sequence[1] == '[' ? last : sequence[1]);
}

static void handle_scroll(FakeTerminal *terminal, const char *sequence, char last)
{
    const int count = max_int(1, (int)strtol(sequence + 2, nullptr, 10));
    if (last == 'S' || last == 'T')
        scroll_region(terminal, last == 'S' ? count : -count);
    else if (sequence[1] == 'M' && terminal->row == terminal->region_top)
        scroll_region(terminal, -1);
    else if (sequence[1] == 'M')
        terminal->row = max_int(terminal->row - 1, 0);
}

static void handle_sequence(FakeTerminal *terminal)
{
    const char *sequence = terminal->sequence;
    if (sequence[1] == '_') {
        handle_kitty(terminal, sequence);
    } else if (sequence[1] == 'P') {
        handle_sixel(terminal);
    } else if (string_equals(sequence, "\033[c")) {
        send_reply(terminal, terminal->config.sixel ? "\033[?62;4;22c" : "\033[?62;22c");
    } else if (string_equals(sequence, "\033[16t")) {
        send_reply(terminal, terminal->config.no_cell_size
                                 ? ""
                                 : short_string_format("\033[6;%d;%dt", terminal->cell_height,
                                                       terminal->cell_width)
                                       .text);
    } else if (string_equals(sequence, "\033[>0q")) {
        send_reply(terminal,
                   terminal->config.name
                       ? short_string_format("\033P>|%s\033\\", terminal->config.name).text
                       : "");
    } else if (string_equals(sequence, "\033[5n")) {
        send_reply(terminal, "\033[0n");
    } else if (is_shift_sequence(sequence, sequence[terminal->length - 1])) {
        terminal->shift_count += terminal->shows_sixels || fake_terminal_count_images(terminal) > 0;
        handle_scroll(terminal, sequence, sequence[terminal->length - 1]);
    } else if (sequence[1] == '[' && sequence[terminal->length - 1] == 'r') {
        char *rest = nullptr;
        terminal->region_top =
            clamp_int((int)strtol(sequence + 2, &rest, 10) - 1, 0, SCREEN_ROW_COUNT - 1);
        terminal->region_end =
            clamp_int((int)strtol(rest + (*rest == ';'), nullptr, 10), 0, SCREEN_ROW_COUNT);
    } else if (string_equals(sequence, "\033[2J")) {
        terminal->shows_sixels = false;
    } else if (sequence[1] == '[' && sequence[terminal->length - 1] == 'H') {
        char *rest = nullptr;
        terminal->row =
            clamp_int((int)strtol(sequence + 2, &rest, 10) - 1, 0, SCREEN_ROW_COUNT - 1);
        terminal->column = clamp_int((int)strtol(rest + (*rest == ';'), nullptr, 10) - 1, 0,
                                     SCREEN_COLUMN_COUNT - 1);
    } else if (sequence[1] == '[') {
        handle_cursor_sequence(terminal, sequence[terminal->length - 1],
                               max_int(1, (int)strtol(sequence + 2, nullptr, 10)));
    }
}

static bool is_complete_sequence(const char *sequence, size_t length)
{
    const char last = sequence[length - 1];
    if (length < 2)
        return false;
    if (sequence[1] == '_' || sequence[1] == 'P')
        return last == '\\' && sequence[length - 2] == '\033';
    return sequence[1] == '[' ? length > 2 && last >= '@' : sequence[1] != '(' || length > 2;
}

bool fake_terminal_read_output(FakeTerminal *terminal, double seconds)
{
    char bytes[1 << 16];
    siginfo_t info = {0};
    const bool ready =
        poll(&(struct pollfd){terminal->master, POLLIN, 0}, 1, (int)ceil(1e3 * seconds)) > 0;
    const ssize_t count =
        ready ? read(terminal->master, bytes,
                     terminal->config.read_size ? terminal->config.read_size : sizeof bytes)
              : 0;
    if (count <= 0) {
        terminal->exited |=
            waitid(P_PID, (id_t)terminal->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            info.si_pid != 0;
        return false;
    }
    size_t used = strlen(terminal->text);
    if (used + (size_t)count >= sizeof terminal->text)
        used = 0;
    terminal->received_size += (size_t)count;
    for (ssize_t i = 0; i < count; i++) {
        if (terminal->length == 0 && bytes[i] != '\033') {
            put_cell(terminal, bytes[i]);
            terminal->text[used] = bytes[i];
            used += bytes[i] && used + 1 < sizeof terminal->text;
            continue;
        }
        terminal->sequence[terminal->length++] = bytes[i];
        if (is_complete_sequence(terminal->sequence, terminal->length)) {
            terminal->sequence[terminal->length] = '\0';
            handle_sequence(terminal);
            terminal->length = 0;
        }
    }
    terminal->text[used] = '\0';
    return true;
}

bool fake_terminal_is_flushed_on_signal(const FakeTerminal *terminal)
{
    struct termios modes;
    return tcgetattr(terminal->slave, &modes) != 0 || !(modes.c_lflag & NOFLSH);
}

int fake_terminal_count_images(const FakeTerminal *terminal)
{
    int count = 0;
    for (int i = 0; i < MAX_IMAGES; i++)
        count += terminal->image_ids[i] != 0;
    return count;
}

int fake_terminal_count_unread_bytes(const FakeTerminal *terminal)
{
    struct termios modes;
    int count = 0;
    tcgetattr(terminal->slave, &modes);
    modes.c_lflag &= ~(tcflag_t)ICANON; // FIONREAD counts only complete lines in canonical mode
    tcsetattr(terminal->slave, TCSANOW, &modes);
    ioctl(terminal->slave, FIONREAD, &count);
    return count;
}

void fake_terminal_destroy(FakeTerminal *terminal)
{
    close(terminal->master);
    close(terminal->slave);
    free(terminal);
}
