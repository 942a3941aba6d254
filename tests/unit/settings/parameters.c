// Tests of --param lists.
#include "../test_support.h"

static ParameterList parse_parameter_list(const char *text)
{
    ParameterList parameters = {};
    char copy[64];
    Error error;
    assert_true(STRING_COPY(copy, text) && parameters_parse(copy, &parameters, &error));
    return parameters;
}

TEST(test_parameters_comparison_checks_count_names_and_values)
{
    static const struct {
        const char *text;
        bool expected;
    } cases[] = {{"tau 0.3, keep 5", true}, {"tau=0.4,keep=5", false},
                 {"tau=0.3,keep=6", false}, {"tau=0.3,drop=5", false},
                 {"tau=0.3", false},        {"tau=0.3,keep=5,rho=7", false}};
    const ParameterList reference = parse_parameter_list("tau=0.3,keep=5");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const ParameterList other = parse_parameter_list(cases[i].text);
        if (parameters_are_equal(&reference, &other) != cases[i].expected)
            fail_msg("expected equality %d with '%s'", cases[i].expected, cases[i].text);
    }
}

TEST(test_parameters_reject_reserved_and_overlong_names)
{
    static const char *const cases[][2] = {{"snr=1", "conflicts with the option --snr"},
                                           {"picks=2", "conflicts with the option --picks"},
                                           {"abcdefghijklmnopqrstuvwx=3", "at most 23"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Settings settings = {};
        Error error;
        assert_false(setting_parse(setting_find("param"), cases[i][0], &settings, &error));
        assert_contains(error.text, cases[i][1]);
    }
    assert_string_equal(parse_parameter_list("abcdefghijklmnopqrstuvw=4").names[0],
                        "abcdefghijklmnopqrstuvw");
}
