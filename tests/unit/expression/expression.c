// Tests of the expression compiler and evaluator.
#include "../test_support.h"

#include "dlista/expression/expression.h"

#include <string.h>

constexpr int ELEMENT_COUNT = 301; // several evaluation blocks and a remainder
static const double multiple_unit = 0.4;
// `a` is an array, `s` is a scalar, and `k` is a constant.
static const ExpressionScope scope = {{{"a", 0, 0}, {"s", 1, 0}, {"k", NONE, 7}, {"a", NONE, 99}},
                                      4,
                                      .multiple_unit = &multiple_unit};

static void evaluate_text(const char *text, const double *a, double s, int count, double *results)
{
    Arena arena = {0};
    Error error;
    const Expression *expression = expression_compile(&arena, text, &scope, &error);
    if (!expression)
        fail_msg("%s: %s", text, error.text);
    expression_evaluate(expression, (ExpressionInput[]){{a, false}, {&s, true}}, count, results);
    arena_free(arena);
}

static double evaluate_scalar(const char *text)
{
    double result = 0;
    evaluate_text(text, &(double){1.5}, 5, 1, &result);
    return result;
}

TEST(test_expression_follows_the_precedence_of_matlab_and_numpy)
{
    const struct {
        const char *text;
        double expected;
    } cases[] = {
        {"2 + 3*a", 6.5},
        {"s - k - a", -3.5},
        {"s/2/a", 5 / 3.0},
        {"-a^2", -2.25},
        {"2^-a*3", 3 * pow(2, -1.5)},
        {"2^3^2", 512},
        {"a**2 .* s ./ k + a.^3", 2.25 * 5 / 7 + 3.375},
        {"3x + 30x*0.9^s", 1.2 + 12 * pow(0.9, 5)},
        {"1e-1x − .5", -0.46},
        {"s - 4 < a", 1},
        {"(s <= 5) + 2*(s >= 6) + 4*(s == 5) + 8*(s ~= 5) + 16*(a != s) + 32*(a > s)", 21},
        {"min(s, k, a) + 10*max(a, k, s)", 71.5},
        {"clamp(s, -1, 2) + 10*clamp(-s, -1, 2) + 100*clamp(a, -1, 2)", 142},
        {"abs(-a) + sqrt(s) + exp(a) + log(k)", 1.5 + sqrt(5) + exp(1.5) + log(7)},
        {"tanh(a) + 2*sin(a) + 4*cos(a) + floor(-a)", tanh(1.5) + 2 * sin(1.5) + 4 * cos(1.5) - 2},
        {"cycle(s, 10, 20, 30) + cycle(1, a, k) + cycle(6, 100, 200, 300)", 321.5},
        {"cycle(2, 1/0, k)", 7}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        if (!(fabs(evaluate_scalar(cases[i].text) - cases[i].expected) < 1e-13))
            fail_msg("%s is %.17g, expected %.17g", cases[i].text, evaluate_scalar(cases[i].text),
                     cases[i].expected);
}

TEST(test_expression_propagates_nan)
{
    const char *const texts[] = {"max(log(-a), 0)",   "max(0, log(-a))", "min(1, sqrt(-a))",
                                 "clamp(0/0, -1, 1)", "log(-a) > 0",     "cycle(0/0, 1, 2)"};
    for (int i = 0; i < COUNT_OF(texts); i++)
        if (!isnan(evaluate_scalar(texts[i])))
            fail_msg("%s is %g, expected NaN", texts[i], evaluate_scalar(texts[i]));
}

TEST(test_expression_error_gives_the_column_and_the_cause)
{
    const struct {
        const char *text;
        int column;
        const char *message;
    } cases[] = {{"", 1, "expected a number or a name"},
                 {"2*gama", 3, "unknown name 'gama'; the names here are a, s, k"},
                 {"a − b", 5, "unknown name 'b'"},
                 {"2a", 2, "expected an operator"},
                 {"max(a, 0", 9, "expected an operator, ',' or ')'"},
                 {"1 + clamp(a, 0)", 5, "expected clamp(x, low, high)"},
                 {"abs(a, s)", 1, "wrong argument count"},
                 {"sign(a)", 1, "the functions are min, max"},
                 {"0 < a < 1", 7, "one comparison"},
                 {"{nmse}", 1, "expected a number or a name"}};
    Arena arena = {0};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(expression_compile(&arena, cases[i].text, &scope, &error));
        assert_contains(error.text, cases[i].message);
        assert_int_equal(error.column, cases[i].column);
    }
    arena_free(arena);
}

TEST(test_expression_limits_its_length_and_depth)
{
    Arena arena = {0};
    Error error;
    char text[MAX_EXPRESSION_LENGTH + 8] = "10";
    while (strlen(text) < MAX_EXPRESSION_LENGTH)
        LABEL_APPEND(text, "+a");
    assert_near(evaluate_scalar(text), 10 + 999 * 1.5, 0);
    LABEL_APPEND(text, " ");
    assert_null(expression_compile(&arena, text, &scope, &error));
    assert_contains(error.text, "the limit is 2000");
    // Each level leaves as many values on the stack as the grammar permits.
    for (int depth = MAX_EXPRESSION_DEPTH; depth <= MAX_EXPRESSION_DEPTH + 1; depth++) {
        text[0] = '\0';
        for (int i = 0; i < 2 * depth; i++)
            LABEL_APPEND(text, "%s", i < depth ? "a<a+a*cycle(1,a," : i == depth ? "a)" : ")");
        if (depth == MAX_EXPRESSION_DEPTH)
            assert_near(evaluate_scalar(text), 1, 0);
        else
            assert_null(expression_compile(&arena, text, &scope, &error));
    }
    assert_contains(error.text, "exceeds 32 levels");
    arena_free(arena);
}

typedef struct {
    char text[MAX_EXPRESSION_LENGTH];
    double values[ELEMENT_COUNT];
} RandomExpression;

// Returns a random expression tree, as text and as values computed directly.
static RandomExpression sample_expression(RandomState *random, const double *a, int depth)
{
    RandomExpression node;
    const int kind = (int)(random_sample_uniform(random) * (depth == 0 ? 3 : 9));
    if (kind < 3) {
        LABEL_COPY(node.text, ((const char *[]){"a", "s", "k"})[kind]);
        for (int i = 0; i < ELEMENT_COUNT; i++)
            node.values[i] = (double[]){a[i], -0.6, 7}[kind];
        return node;
    }
    const RandomExpression left = sample_expression(random, a, depth - 1);
    const RandomExpression right = sample_expression(random, a, depth - 1);
    const char *const parts[][3] = {{"(", "+", ")"},  {"(", "-", ")"},
                                    {"(", "*", ")"},  {"max(", ",", ")"},
                                    {"(", ">=", ")"}, {"(", "/exp(cos(", ")))"}};
    LABEL_FORMAT(node.text, "%s%s%s%s%s", parts[kind - 3][0], left.text, parts[kind - 3][1],
                 right.text, parts[kind - 3][2]);
    for (int i = 0; i < ELEMENT_COUNT; i++) {
        const double x = left.values[i];
        const double y = right.values[i];
        node.values[i] =
            (double[]){x + y, x - y, x * y, fmax(x, y), x >= y, x / exp(cos(y))}[kind - 3];
    }
    return node;
}

TEST(test_random_expressions_equal_their_direct_evaluation)
{
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PATHS, 0);
    double a[ELEMENT_COUNT];
    double results[ELEMENT_COUNT];
    for (int i = 0; i < ELEMENT_COUNT; i++)
        a[i] = 4 * random_sample_uniform(&random) - 2;
    for (int trial = 0; trial < 200; trial++) {
        const RandomExpression expression = sample_expression(&random, a, 4);
        evaluate_text(expression.text, a, -0.6, ELEMENT_COUNT, results);
        for (int i = 0; i < ELEMENT_COUNT; i++)
            assert_near(results[i], expression.values[i], 1e-9 * (1 + fabs(results[i])));
    }
}
