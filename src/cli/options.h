// The parsed command line. Flags are looked up in the settings table.
#ifndef DLISTA_CLI_OPTIONS_H
#define DLISTA_CLI_OPTIONS_H

#include "cli.h"

typedef struct {
    const Setting *setting;
    const char *text;
} Flag;

struct Options {
    const Subcommand *subcommand;
    Flag *flags;
    char **operands;
    int flag_count, operand_count;
    bool help, version;
    Arena arena;
};

// Parses argv. `options` borrows the argument strings. The caller frees `options->arena`, even on
// failure.
[[nodiscard]] bool options_parse(Options *options, int count, char **arguments, Error *error);

// Whether the invocation is `scene --trials`. A trial count from a preset or a script does not
// count, so that it cannot add the true channels to a task file.
bool options_request_trial_stack(const Options *options);

// Applies the preset, then the script, and then the flags, which override both.
[[nodiscard]] bool options_apply(const Options *options, Session *session, Error *error);

#endif
