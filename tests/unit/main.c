// Unit test runner: test registration, selection by name prefix, and per-test timeouts.
#include "test_support.h"

#include "dlista/numeric/linalg.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

constexpr int MAX_TESTS = 1024;
constexpr int DEFAULT_TIMEOUT_SECONDS = 300;

// File scope, because constructors and signal handlers take no context argument.
static struct CMUnitTest tests[MAX_TESTS];
static size_t test_count;
static char timeout_message[256];

static bool has_listed_prefix(const char *name, const char *list)
{
    static const char separators[] = " \t\n";
    while (*(list += strspn(list, separators))) {
        const size_t length = strcspn(list, separators);
        if (strncmp(name, list, length) == 0)
            return true;
        list += length;
    }
    return false;
}

// $DLISTA_TESTS and $DLISTA_SKIP, unless empty, list name prefixes of the tests to run or to skip.
static bool is_test_selected(const char *name)
{
    const char *included = getenv("DLISTA_TESTS");
    const char *excluded = getenv("DLISTA_SKIP");
    return (!included || !*included || has_listed_prefix(name, included)) &&
           !(excluded && has_listed_prefix(name, excluded));
}

// Exits the process: the threads of a hung test may hold any mutex, so no later test can run.
static void handle_timeout(int number)
{
    (void)number;
    _exit(write(STDOUT_FILENO, timeout_message, strlen(timeout_message)) < 0 ? 2 : 1);
}

// Each test times out after $DLISTA_TEST_SECONDS. The default timeout includes the overhead of a
// sanitizer or an emulator.
static int start_timeout(void **state)
{
    const struct CMUnitTest *test = *state;
    const char *timeout_text = getenv("DLISTA_TEST_SECONDS");
    const unsigned seconds =
        timeout_text ? (unsigned)strtoul(timeout_text, nullptr, 10) : DEFAULT_TIMEOUT_SECONDS;
    alarm(0);
    LABEL_FORMAT(timeout_message, "not ok %d - %s\n# test timed out after %u s\n",
                 (int)(test - tests) + 1, test->name, seconds);
    alarm(seconds);
    return 0;
}

void register_test(const char *name, CMUnitTestFunction run)
{
    if (test_count == MAX_TESTS)
        abort();
    if (is_test_selected(name)) {
        tests[test_count] =
            (struct CMUnitTest){name, run, start_timeout, nullptr, &tests[test_count]};
        test_count++;
    }
}

int main(void)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handle_timeout}, nullptr);
    linalg_use_one_thread();
    setenv("XDG_CONFIG_HOME", "/nonexistent", 1);
    setenv("SOURCE", ".", 0);
    cmocka_set_message_output(CM_OUTPUT_TAP);
    const int failure_count =
        _cmocka_run_group_tests("dlista", tests, test_count, nullptr, nullptr);
    stop_test_threads();
    return failure_count != 0;
}
