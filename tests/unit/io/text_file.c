// Tests of text_decode().
#include "../test_support.h"

#include "dlista/util/text_file.h"

#include <stdlib.h>

TEST(test_text_decode_normalises_line_endings_spaces_and_bom)
{
    const char bytes[] = "\uFEFFé\r\n𝛼\u00A0\uFFFD\r\t\n";
    Error error;
    char *text = text_decode(bytes, sizeof bytes - 1, &error);
    assert_string_equal(text, "é\n𝛼 \uFFFD\n\t\n");
    free(text);
}

TEST(test_text_decode_rejects_other_encodings_and_control_characters)
{
    const struct {
        const char *bytes;
        size_t size;
        const char *expected_message;
    } cases[] = {{"\xFF\xFEt\0", 4, "byte 1 is not UTF-8"},
                 {"t\0\n\0", 4, "byte 2 is not UTF-8"},
                 {"caf\xE9\n", 5, "iconv -f ENCODING -t UTF-8"},
                 {"ab\033[2J", 6, "control character U+001B"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(text_decode(cases[i].bytes, cases[i].size, &error));
        assert_contains(error.text, cases[i].expected_message);
    }
}
