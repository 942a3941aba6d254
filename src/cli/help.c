// Generates the --help text from the subcommand and settings tables.
#include "cli.h"

#include "dlista/resources/resource.h"

#include <string.h>

constexpr int OPTION_COLUMN = 20;
constexpr int CHOICES_WIDTH = 55;

static const char *const common_options[] = {"preset", "snr",     "alpha",    "mu",
                                             "delta",  "methods", "antennas", "array",
                                             "input",  "own",     "figure",   "present"};

static void print_choices(const char *choices)
{
    putchar(':');
    for (size_t used = CHOICES_WIDTH, length; *choices; choices += length, used += length) {
        length = strcspn(choices, "|");
        length += choices[length] == '|';
        if (used + length > CHOICES_WIDTH) {
            printf("\n  %*s  ", OPTION_COLUMN, "");
            used = 0;
        }
        printf("%.*s", (int)length, choices);
    }
}

static void print_option(const Setting *setting)
{
    const bool is_choice = setting_is_choice(setting);
    const bool shows_default = setting->default_text[0] && !setting_is_switch(setting) &&
                               !string_equals(setting->default_text, "auto") &&
                               !string_equals(setting->default_text, "-1") &&
                               setting->kind != SETTING_TEXT && setting->kind != SETTING_VARIANT;
    printf(
        "  %-*s  %s", OPTION_COLUMN,
        short_string_format("--%s %s", setting->name, is_choice ? "NAME" : setting->argument).text,
        setting->help);
    if (shows_default)
        printf(" (%s)", setting->default_text);
    if (is_choice)
        print_choices(setting->argument);
    putchar('\n');
}

static bool is_common_option(const Setting *setting)
{
    for (int i = 0; i < COUNT_OF(common_options); i++)
        if (string_equals(common_options[i], setting->name))
            return true;
    return false;
}

static void print_common_options(SubcommandMask accepted)
{
    puts("\nCommon options:");
    for (int i = 0; i < COUNT_OF(common_options); i++)
        if (setting_find(common_options[i])->subcommands & accepted)
            print_option(setting_find(common_options[i]));
}

// `first` names the first setting of each group in the settings table.
static void print_groups(SubcommandMask accepted)
{
    static const struct {
        const char *first, *title;
    } groups[] = {{"antennas", "The scene"},
                  {"param", "The methods"},
                  {"vary", "Sweeps"},
                  {"view", "Display"},
                  {"preset", "Loading and saving"}};
    const char *title = nullptr;
    for (int i = 0, group = 0; setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (group < COUNT_OF(groups) && string_equals(setting->name, groups[group].first))
            title = groups[group++].title;
        if (!(setting->subcommands & accepted) || is_common_option(setting))
            continue;
        if (title)
            printf("\n%s:\n", title);
        title = nullptr;
        print_option(setting);
    }
}

static void print_names(const char *title, ResourceKind kind)
{
    printf("%s:", title);
    for (int i = 0; resource_get_name(kind, i).text[0]; i++)
        printf(" %s", resource_get_name(kind, i).text +
                          strspn(resource_get_name(kind, i).text, "0123456789-"));
    putchar('\n');
}

void print_help(const Subcommand *subcommand)
{
    const bool general = subcommand == subcommand_get_by_index(0);
    const SubcommandMask accepted =
        general ? IN_INTERACTIVE | IN_TOUR | IN_RUN | IN_MAP | IN_SWEEP | IN_TUNE
                : subcommand->mask;
    puts("Usage:");
    for (int i = 0; subcommand_get_by_index(i); i++) {
        const Subcommand *row = subcommand_get_by_index(i);
        if (general || row == subcommand)
            printf("  dlista %-27s %s\n",
                   short_string_format("%s%s%s", row->name, i ? " " : "", row->operands).text,
                   row->help);
    }
    print_common_options(accepted);
    print_groups(accepted);
    printf("  %-*s  print this help, or the version\n\nMethods:", OPTION_COLUMN,
           "--help, --version");
    const MethodList methods = method_registry_list_built_in();
    for (int i = 0; i < methods.count; i++)
        printf(" %s", methods.items[i]->name);
    putchar('\n');
    print_names("Presets", RESOURCE_PRESET);
    print_names("Lessons", RESOURCE_LESSON);
    puts("\nIn the visualizer, ? lists the keys. See man dlista for the full reference.");
}
