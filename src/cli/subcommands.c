// The subcommand table.
#include "cli.h"

const Subcommand *subcommand_get_by_index(int index)
{
    static const Subcommand table[] = {
        {"", "[OPTIONS]", "watch DL-ISTA converge beside the baselines", IN_INTERACTIVE, 0,
         cli_run_visualizer},
        {"tour", "[LESSON|all]", "open the course, one lesson, or all lessons",
         IN_INTERACTIVE | IN_TOUR, 1, cli_run_lessons},
        {"run", "[OPTIONS]", "print the iterations as CSV", IN_RUN, 0, cli_print_runs},
        {"paths", "[--at N] [OPTIONS]", "print the estimated paths as CSV", IN_RUN, 0,
         cli_print_paths},
        {"map", "[OPTIONS]", "print the map of mu and delta as CSV", IN_MAP, 0, cli_run_map},
        {"sweep", "--vary NAME [OPTIONS]", "print NMSE over many scenes as CSV", IN_SWEEP, 0,
         cli_run_sweep},
        {"tune", "[OPTIONS]", "search settings over many scenes, as a script", IN_TUNE, 0,
         cli_tune_methods},
        {"merge", "FILE...", "combine the shards of a sweep", IN_MERGE, INT_MAX, cli_merge_shards},
        {"scene", "FILE.mat [OPTIONS]", "write an external estimator's input file", IN_SCENE, 1,
         cli_write_scene},
        {"compare", "--own COMMAND", "compare an external DL-ISTA with the paper's", IN_COMPARE, 0,
         cli_compare_estimator},
    };
    return index < COUNT_OF(table) ? &table[index] : nullptr;
}
