// A state machine that parses UTF-8 and escape sequences from the terminal.
#include "dlista/tui/input_decoder.h"

#include <stdlib.h>
#include <string.h>

constexpr int ESCAPE = 0x1B;
constexpr int DELETE = 0x7F;

static Event make_key_event(const char *name)
{
    Event event = {.kind = name ? EVENT_KEY : EVENT_NONE};
    LABEL_COPY(event.key, name ? name : "");
    return event;
}

static Event decode_character(const Decoder *decoder, const char *character)
{
    static const char *const names[][2] = {
        {" ", "Space"},     {"\r", "Enter"},     {"\n", "Enter"},
        {"\t", "Tab"},      {"\b", "Backspace"}, {"\x7F", "Backspace"},
        {"\x15", "Ctrl-U"}, {"\x17", "Ctrl-W"},  {"\f", "Ctrl-L"}};
    Event event = make_key_event(character);
    if (decoder->pasting) {
        event.kind = character[0] && character[0] != DELETE ? EVENT_PASTE : EVENT_NONE;
        return event;
    }
    for (int i = 0; i < COUNT_OF(names); i++)
        if (string_equals(character, names[i][0]))
            return make_key_event(names[i][1]);
    return (unsigned char)character[0] < ' ' ? make_key_event(nullptr) : event;
}

static Event decode_mouse(long code, long x, long y, bool released)
{
    constexpr int BUTTON = 3;
    constexpr int MOTION = 32;
    constexpr int WHEEL = 64;
    constexpr int EXTRA = 128;
    constexpr int MAX_COORDINATE = 10000;
    Event event = {.kind = EVENT_MOUSE,
                   .x = (int)clamp_double((double)x, 0, MAX_COORDINATE) - 1,
                   .y = (int)clamp_double((double)y, 0, MAX_COORDINATE) - 1};
    const long button = code & BUTTON;
    if (code < 0 || code & EXTRA || (code & WHEEL ? button > 1 : button == 1 || button == 2))
        return make_key_event(nullptr);
    if (code & WHEEL)
        event.action = button ? MOUSE_WHEEL_DOWN : MOUSE_WHEEL_UP;
    else
        event.action = released || button == BUTTON ? MOUSE_RELEASE
                       : code & MOTION              ? MOUSE_DRAG
                                                    : MOUSE_PRESS;
    return event;
}

static Event decode_reply(const char *body)
{
    constexpr int MAX_NUMBERS = 40;
    constexpr int SIXEL = 4;
    int numbers[MAX_NUMBERS] = {0};
    int count = 0;
    bool sixel = false;
    const bool private = body[0] == '?';
    for (const char *cursor = body + private;
         count < MAX_NUMBERS && *cursor >= '0' && *cursor <= '9'; count++) {
        char *end = nullptr;
        numbers[count] = (int)clamp_double((double)strtol(cursor, &end, 10), 0, 1e6);
        sixel |= count > 0 && numbers[count] == SIXEL;
        cursor = end + (*end == ';');
    }
    const char last = body[strlen(body) - 1];
    if (private && last == 'c')
        return (Event){.kind = EVENT_ATTRIBUTES, .x = sixel};
    if (private && last == 'S' && numbers[0] == 1 && numbers[1] == 0)
        return (Event){.kind = EVENT_REGISTERS, .x = numbers[2]};
    if (string_equals(body, "0n"))
        return (Event){.kind = EVENT_STATUS};
    if (last == 't' && numbers[0] == 6)
        return (Event){.kind = EVENT_CELL_SIZE, .x = numbers[2], .y = numbers[1]};
    return make_key_event(nullptr);
}

// `body` is the text after ESC [ or ESC O. Modifiers, as in ESC [ 1 ; 5 C, are ignored.
static Event decode_sequence(Decoder *decoder, const char *body)
{
    static const char *const by_letter[128] = {['A'] = "Up",       ['B'] = "Down", ['C'] = "Right",
                                               ['D'] = "Left",     ['H'] = "Home", ['F'] = "End",
                                               ['Z'] = "Shift-Tab"};
    static const char *const by_number[] = {[1] = "Home", [4] = "End", [5] = "PgUp", [6] = "PgDn",
                                            [7] = "Home", [8] = "End", [15] = "F5"};
    const char last = body[strlen(body) - 1];
    char *rest = nullptr;
    const long number = strtol(body + (body[0] == '<'), &rest, 10);
    if (last == '~' && (number == 200 || number == 201))
        decoder->pasting = number == 200;
    if (body[0] == '?' || last == 't' || last == 'n')
        return decode_reply(body);
    if (decoder->pasting)
        return make_key_event(nullptr);
    if (body[0] == '<' && (last == 'M' || last == 'm')) {
        const long x = *rest == ';' ? strtol(rest + 1, &rest, 10) : 0;
        return *rest == ';' ? decode_mouse(number, x, strtol(rest + 1, nullptr, 10), last == 'm')
                            : make_key_event(nullptr);
    }
    if (body[0] == '[') // the Linux console's function keys
        return make_key_event(last == 'E' ? "F5" : nullptr);
    if (last == '~')
        return make_key_event(number >= 0 && number < COUNT_OF(by_number) ? by_number[number]
                                                                          : nullptr);
    return make_key_event(by_letter[last & 0x7F]);
}

static Event continue_sequence(Decoder *decoder, unsigned char byte)
{
    const unsigned char *bytes = (const unsigned char *)decoder->pending;
    const bool x10_mouse = string_starts_with(decoder->pending, "\033[M");
    const bool ends =
        x10_mouse ? decoder->length == 6 : byte >= '@' && !(byte == '[' && decoder->length == 3);
    if (decoder->length < 3 || !ends)
        return make_key_event(nullptr);
    decoder->length = 0;
    if (x10_mouse)
        return decoder->pasting
                   ? make_key_event(nullptr)
                   : decode_mouse(bytes[3] - ' ', bytes[4] - ' ', bytes[5] - ' ', false);
    return decode_sequence(decoder, decoder->pending + 2);
}

// Detects an APC, DCS or OSC control string, which is always a reply and never a key.
static bool is_control_string(const Decoder *decoder)
{
    return decoder->length >= 2 && decoder->pending[0] == ESCAPE &&
           (decoder->pending[1] == '_' ||
            (decoder->reply_pending && strchr("P]", decoder->pending[1])));
}

static int parse_version(const char *text)
{
    int number = 0;
    for (int part = 0; part < 3; part++) {
        char *end = nullptr;
        number = 100 * number + (int)clamp_double((double)strtol(text, &end, 10), 0, 99);
        text = end + (*end == '.');
    }
    return number;
}

static Event continue_string(Decoder *decoder)
{
    static const char iterm2[] = "\033P>|iTerm2 ";
    if (!string_has_suffix(decoder->pending, "\033\\") &&
        !string_has_suffix(decoder->pending, "\a"))
        return make_key_event(nullptr);
    decoder->length = 0;
    if (string_starts_with(decoder->pending, iterm2))
        return (Event){.kind = EVENT_ITERM2, .x = parse_version(decoder->pending + strlen(iterm2))};
    const bool kitty =
        string_starts_with(decoder->pending, "\033_G") && strstr(decoder->pending, ";OK");
    return (Event){.kind = kitty ? EVENT_KITTY : EVENT_NONE};
}

static Event continue_character(Decoder *decoder)
{
    const unsigned char first = (unsigned char)decoder->pending[0];
    if (decoder->length < (first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : first >= 0xC0 ? 2 : 1))
        return make_key_event(nullptr);
    const char *text = decoder->pending;
    decoder->length = 0;
    return utf8_decode_next(&text) == UTF8_INVALID ? make_key_event(nullptr)
                                                   : decode_character(decoder, decoder->pending);
}

static bool is_interrupting_byte(const Decoder *decoder, unsigned char byte)
{
    if (decoder->pending[0] != ESCAPE)
        return (byte & 0xC0) != 0x80;
    if (decoder->length == 1)
        return byte != '[' && byte != '_' && (byte != 'O' || decoder->escape_emitted) &&
               !(decoder->reply_pending && (!decoder->escape_emitted || decoder->first_reply) &&
                 (byte == 'P' || byte == ']'));
    if (is_control_string(decoder))
        return decoder->length == 2 && decoder->pending[1] == '_' && byte != 'G';
    return byte < ' ';
}

static bool is_lone_escape(const Decoder *decoder)
{
    return decoder->length == 1 && decoder->pending[0] == ESCAPE && !decoder->pasting &&
           !decoder->escape_emitted;
}

int decoder_feed_byte(Decoder *decoder, char byte, Event events[static 2])
{
    int count = 0;
    if (decoder->length > 0 && is_interrupting_byte(decoder, (unsigned char)byte)) {
        events[0] = make_key_event(is_lone_escape(decoder) ? "Esc" : nullptr);
        count += events[0].kind != EVENT_NONE;
        decoder->length = 0;
    }
    // On overflow, keep the prefix and the last byte.
    if (decoder->length == COUNT_OF(decoder->pending) - 1) {
        decoder->length--;
        decoder->pending[decoder->length - 1] = decoder->pending[decoder->length];
    }
    decoder->escape_emitted = false;
    decoder->pending[decoder->length++] = byte;
    decoder->pending[decoder->length] = '\0';
    events[count] = is_control_string(decoder) ? continue_string(decoder)
                    : decoder->pending[0] == ESCAPE
                        ? continue_sequence(decoder, (unsigned char)byte)
                        : continue_character(decoder);
    return count + (events[count].kind != EVENT_NONE);
}

Event decoder_flush_input(Decoder *decoder)
{
    const bool lone = is_lone_escape(decoder);
    decoder->escape_emitted = lone && decoder->reply_pending;
    decoder->length = decoder->escape_emitted;
    decoder->pasting = false;
    return make_key_event(lone ? "Esc" : nullptr);
}

// A slow connection can split a sequence or a paste, so only a lone Esc has a short timeout.
double decoder_get_timeout(const Decoder *decoder)
{
    if (decoder->pasting || decoder->length > 1 || decoder->escape_emitted)
        return 2;
    return decoder->length == 1 ? 0.025 : INFINITY;
}
