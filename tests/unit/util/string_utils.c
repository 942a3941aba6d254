// Tests of bounded string operations and number formatting.
#include "../test_support.h"

#include <stdlib.h>
#include <string.h>

TEST(test_number_format_round_trips)
{
    RandomState random = random_create_stream((Seed){3, 0}, STREAM_PROBE, 0);
    for (int i = 0; i < 2000; i++) {
        const double value = exp(1200 * (random_sample_uniform(&random) - 0.5));
        assert_near(strtod(number_format_exact(value).text, nullptr), value, 0);
    }
    assert_string_equal(number_format_exact(0.3).text, "0.3");
    assert_string_equal(number_format_exact(NAN).text, "");
}

TEST(test_number_format_selects_duration_and_size_units)
{
    const struct {
        double seconds;
        const char *text;
    } cases[] = {{5e-5, "0.05 ms"}, {0.0042, "4.2 ms"}, {0.25, "250 ms"},
                 {3.14, "3.1 s"},   {600, "10 min"},    {10800, "3 h"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(format_duration(cases[i].seconds).text, cases[i].text);
    assert_string_equal(format_byte_count(5e6).text, "5 MB");
    assert_string_equal(format_byte_count(2.5e9).text, "2.5 GB");
}

TEST(test_string_functions_accept_exact_fit_and_report_overflow)
{
    char buffer[8];
    assert_true(STRING_COPY(buffer, "abcdefg"));
    assert_string_equal(buffer, "abcdefg");
    assert_false(STRING_COPY(buffer, "hijklmno"));
    assert_string_equal(buffer, "hijk…");
    assert_true(STRING_FORMAT(buffer, "%s=%d", "pq", 1234));
    assert_string_equal(buffer, "pq=1234");
    assert_false(STRING_FORMAT(buffer, "%s=%d", "rs", 56789));
    assert_string_equal(buffer, "rs=5…");
    assert_true(STRING_COPY(buffer, "tuv") && STRING_APPEND(buffer, "%d", 9876));
    assert_string_equal(buffer, "tuv9876");
    assert_true(STRING_APPEND(buffer, "%s", ""));
    assert_false(STRING_APPEND(buffer, "w"));
    assert_string_equal(buffer, "tuv9…");
}

TEST(test_label_overflow_truncates_at_utf8_boundary)
{
    char buffer[8];
    LABEL_COPY(buffer, "αβγd");
    assert_string_equal(buffer, "αβγd");
    LABEL_COPY(buffer, "aμδλν");
    assert_string_equal(buffer, "aμ…");
    LABEL_FORMAT(buffer, "%s%s", "b", "𝛼cde");
    assert_string_equal(buffer, "b…");
    LABEL_COPY(buffer, "fg");
    LABEL_APPEND(buffer, "%s", "→←");
    assert_string_equal(buffer, "fg…");
}

// Appends `count` random code points of 1 to 4 bytes to `text`, and returns the new length.
static size_t append_random_utf8(RandomState *random, char *text, size_t length, int count)
{
    static const uint32_t first_codes[] = {'a', 0x3B1, 0x2190, 0x1D6FC};
    for (int i = 0; i < count; i++) {
        const uint32_t first_code = first_codes[(int)(4 * random_sample_uniform(random))];
        length += (size_t)utf8_encode(first_code + (uint32_t)i, text + length);
    }
    return length;
}

// Checks that `buffer` holds `text`, or else the longest prefix of complete code points that fits
// before an ellipsis, and that nothing was written past `size`.
static void assert_bounded_copy(const char *buffer, size_t size, const char *text)
{
    assert_int_equal(buffer[size], '#');
    if (strlen(text) < size) {
        assert_string_equal(buffer, text);
        return;
    }
    const char *end = text;
    for (const char *next = text; (size_t)(next - text) + sizeof "…" <= size;
         utf8_decode_next(&next))
        end = next;
    assert_memory_equal(buffer, text, (size_t)(end - text));
    assert_string_equal(buffer + (end - text), "…");
}

TEST(test_string_and_label_functions_bound_random_utf8)
{
    RandomState random = random_create_stream((Seed){11, 0}, STREAM_PROBE, 0);
    for (int trial = 0; trial < 500; trial++) {
        char text[64] = "";
        const size_t prefix_length = append_random_utf8(&random, text, 0, trial % 3);
        const size_t length = append_random_utf8(&random, text, prefix_length, trial % 11);
        for (size_t size = prefix_length + sizeof "…"; size <= length + 2; size++) {
            char buffers[6][sizeof text];
            memset(buffers, '#', sizeof buffers);
            for (int i = 0; i < 2; i++)
                label_format(buffers[i], size, "%.*s", (int)prefix_length, text);
            const bool fits = length < size;
            assert_int_equal(string_append(buffers[0], size, "%s", text + prefix_length), fits);
            label_append(buffers[1], size, "%s", text + prefix_length);
            assert_int_equal(string_copy(buffers[2], size, text), fits);
            label_copy(buffers[3], size, text);
            assert_int_equal(string_format(buffers[4], size, "%s", text), fits);
            label_format(buffers[5], size, "%s", text);
            for (int i = 0; i < COUNT_OF(buffers); i++)
                assert_bounded_copy(buffers[i], size, text);
        }
    }
}
