// Tests of the length limits of setting values and resource names.
#include "../test_support.h"

#include "dlista/resources/resource.h"

#include <stdlib.h>
#include <string.h>

TEST(test_setting_parse_rejects_overlong_text_and_keeps_previous_value)
{
    Settings settings = {};
    Error error;
    char text[CAPTION_SIZE + 1] = "";
    memset(text, 'a', CAPTION_SIZE - 1);
    assert_true(setting_parse(setting_find("caption"), text, &settings, &error));
    memset(text, 'b', CAPTION_SIZE);
    assert_false(setting_parse(setting_find("caption"), text, &settings, &error));
    assert_string_equal(error.text, "value has 512 bytes; the limit for caption is 511");
    assert_int_equal(strspn(settings.display.caption, "a"), CAPTION_SIZE - 1);
}

TEST(test_setting_parse_rejects_overlong_list)
{
    Settings settings = {};
    Error error;
    char text[3000];
    assert_true(STRING_FORMAT(text, "1,%2500s", "2"));
    assert_false(setting_parse(setting_find("values"), text, &settings, &error));
    assert_string_equal(error.text, "value has 2502 bytes; the limit for values is 2047");
}

TEST(test_setting_format_round_trips_longest_value_list)
{
    Settings settings = {};
    Settings parsed = {};
    Error error;
    ValueList *list = &settings.experiment.values;
    *list = (ValueList){.count = MAX_SWEEP_VALUES, .kind = VALUES_MULTIPLES};
    for (int i = 0; i < MAX_SWEEP_VALUES; i++)
        list->values[i] = -1e-200 * sqrt(2 + i);
    char text[2 * PATH_SIZE];
    setting_format(setting_find("values"), &settings, text, sizeof text);
    assert_true(setting_parse(setting_find("values"), text, &parsed, &error));
    assert_memory_equal(parsed.experiment.values.values, list->values, sizeof list->values);
}

TEST(test_resource_read_rejects_overlong_paths)
{
    Error error;
    char text[PATH_SIZE + 1] = "";
    memset(text, 'a', PATH_SIZE);
    assert_null(resource_read(RESOURCE_LESSON, text, &error));
    assert_string_equal(error.text, "lesson name has 1024 bytes; the limit is 1023");
    setenv("XDG_CONFIG_HOME", text, 1);
    const char *theme = resource_read(RESOURCE_THEME, "dark", &error);
    setenv("XDG_CONFIG_HOME", "/nonexistent", 1);
    assert_null(theme);
    assert_contains(error.text, "XDG_CONFIG_HOME or HOME exceeds 1023 bytes");
}
