// Validates UTF-8 text, and normalises its line endings and spaces.
#include "dlista/util/text_file.h"

#include "dlista/util/string_utils.h"

#include <glib.h>
#include <stdlib.h>

// `output` must be zeroed and at least as large as `text`. Fails on a control character, such as
// ESC.
[[nodiscard]] static bool normalise_text(const char *text, char *output, Error *error)
{
    constexpr int BYTE_ORDER_MARK = 0xFEFF;
    constexpr int NO_BREAK_SPACE = 0xA0;
    constexpr int NARROW_NO_BREAK_SPACE = 0x202F;
    for (uint32_t code; (code = utf8_decode_next(&text));) {
        if (code < '\t' || (code > '\r' && code < ' '))
            return FAIL(error, "the text contains the control character U+%04X", (unsigned)code);
        if (code == NO_BREAK_SPACE || code == NARROW_NO_BREAK_SPACE)
            *output++ = ' ';
        else if (code == '\r' && *text != '\n')
            *output++ = '\n';
        else if (code != '\r' && code != BYTE_ORDER_MARK)
            output += g_unichar_to_utf8(code, output);
    }
    return true;
}

char *text_decode(const char *data, size_t size, Error *error)
{
    const char *end = nullptr;
    if (!g_utf8_validate_len(data, size, &end)) {
        (void)FAIL(error,
                   "byte %td is not UTF-8 text; save the file as UTF-8, or convert the file with "
                   "iconv -f ENCODING -t UTF-8, where ENCODING is, for example, UTF-16 or "
                   "WINDOWS-1252",
                   end - data + 1);
        return nullptr;
    }
    char *text = calloc(size + 1, 1);
    if (text ? normalise_text(data, text, error) : FAIL_MEMORY(error))
        return text;
    free(text);
    return nullptr;
}

char *text_file_read(const char *path, double max_bytes, Error *error)
{
    ByteBuffer bytes;
    if (!file_read(path, max_bytes, &bytes, error))
        return nullptr;
    char *text = text_decode(bytes.data, bytes.size, error);
    free(bytes.data);
    if (!text)
        error_prefix(error, "%s", path);
    return text;
}
