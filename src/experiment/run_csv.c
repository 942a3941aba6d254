// Writes the CSV output of `dlista run`.
#include "dlista/experiment/run_csv.h"

void run_csv_write_header(FILE *stream, const Settings *settings)
{
    fprintf(stream, "method,iteration,objective,nmse,active,status%s%s%s\n",
            settings->command_line.timing ? ",seconds" : "",
            settings->command_line.prints_found_column ? ",found" : "",
            settings->command_line.prints_arrived_column ? ",arrived" : "");
}

void run_csv_write_rows(FILE *stream, const Run *run, const Settings *settings)
{
    for (int t = 0; t < run->record_count; t++) {
        const IterationRecord *record = &run->records[t];
        fprintf(stream, "%s,%d,%s,%s,%d,%s", run->plan.method->name, t,
                number_format_exact(record->objective).text, number_format_exact(record->nmse).text,
                record->active_count, run_status_get_name(record->status));
        if (settings->command_line.timing)
            fprintf(stream, ",%s", number_format_exact(record->seconds).text);
        if (settings->command_line.prints_found_column)
            fprintf(stream, record->score.found == NONE ? "," : ",%d", record->score.found);
        if (settings->command_line.prints_arrived_column)
            fprintf(stream, record->score.arrived == NONE ? "," : ",%d", record->score.arrived);
        fputc('\n', stream);
    }
}
