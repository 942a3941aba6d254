// The run status in the header. The status lines show the cause of a failure.
#include "dlista/model/crb.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

// Uses the diagnosis too: the status alone reports success for a run that converged to an
// inaccurate estimate or stopped while the error was decreasing.
void widgets_append_diagnosis(StyledLine *line, const Run *run, const IterationRecord *record,
                              bool playing)
{
    const Diagnosis *diagnosis = run_is_complete(run) ? &run->diagnosis : nullptr;
    const bool succeeded = diagnosis && diagnosis->failure_mode == FAILURE_MODE_NONE &&
                           !crb_describe_model_mismatch(run->plan.scene).text[0];
    if (!diagnosis || record != run_get_last_record(run)) {
        if (succeeded && record->status == STATUS_CONVERGED)
            styled_line_add_text(line, make_bold_style(COLOUR_GOOD), "converged");
        else if (display_list_get_profile(line->list)->is_interactive)
            styled_line_add_text(line, make_solid_style(COLOUR_TEXT),
                                 playing ? "running" : "paused");
        return;
    }
    const bool improving = diagnosis->is_improving && diagnosis->failure_mode < FAILURE_MODE_SLOW;
    const ColourRole colour = (succeeded && !improving) || diagnosis->status == STATUS_DIVERGED
                                  ? style_get_status_colour(diagnosis->status)
                                  : COLOUR_WARNING;
    styled_line_add_text(line, make_bold_style(colour), "%s",
                         improving ? "still improving" : run_status_get_name(diagnosis->status));
    if (diagnosis->worse_than)
        styled_line_add_text(line, make_bold_style(colour), ", worse than %s",
                             string_equals(diagnosis->worse_than, "LS") ? "LS" : "zero");
}
