// Formats a diagnosis, its cause and the recommended settings.
#include "dlista/experiment/diagnosis_text.h"
#include "dlista/model/crb.h"
#include "dlista/plot/glyphs.h"
#include "dlista/settings/schedule.h"

// An NMSE this many dB above the bound is part of the report.
static const double min_reported_gap = 10;

static bool has_cause(const TuningRecommendation *recommendation)
{
    return recommendation && recommendation->isolating_index != NONE;
}

static const CandidateResult *get_recommended_result(const TuningRecommendation *recommendation)
{
    return recommendation && recommendation->recommended_index != NONE
               ? &recommendation->results[recommendation->recommended_index]
               : nullptr;
}

static void append_cause(DiagnosisText *diagnosis_text, const TuningRecommendation *recommendation,
                         const char *name)
{
    const Candidate *candidates = recommendation->search.candidates;
    const double start = candidates[0].point.values[recommendation->cause];
    if (recommendation->cause == HYPERPARAMETER_DELTA && start == 0)
        LABEL_APPEND(diagnosis_text->text, ": %s = 0 disables atom updates", name);
    else
        LABEL_APPEND(
            diagnosis_text->text, ": %s is too %s", name,
            candidates[recommendation->isolating_index].point.values[recommendation->cause] < start
                ? "large"
                : "small");
}

static void append_isolated_change(DiagnosisText *report,
                                   const TuningRecommendation *recommendation)
{
    const ParameterSearch *search = &recommendation->search;
    const double nmse = recommendation->results[recommendation->isolating_index].nmse;
    const SettingChange change = parameter_search_format_change(
        search, &search->candidates[recommendation->isolating_index].point,
        (int)recommendation->cause);
    LABEL_APPEND(report->text, " (changing only that, to %s, ", change.value.text);
    if (isnan(nmse))
        LABEL_APPEND(report->text, "resolves the failure)");
    else
        LABEL_APPEND(report->text, "gives %.1f dB)", convert_to_db(nmse));
}

DiagnosisText diagnosis_format_line(const Run *run, const TuningRecommendation *recommendation)
{
    DiagnosisText line;
    LABEL_COPY(line.text, crb_describe_model_mismatch(run->plan.scene).text);
    if (line.text[0])
        return line;
    LABEL_COPY(line.text, run->diagnosis.description);
    if (has_cause(recommendation))
        append_cause(&line, recommendation, hyperparameter_get_symbol(recommendation->cause));
    const CandidateResult *recommended = get_recommended_result(recommendation);
    if (!recommended || isnan(recommended->nmse))
        return line;
    const double nmse_db = convert_to_db(recommended->nmse);
    const ShortString suffix =
        short_string_format("; tuning gives %s%.1f dB", nmse_db < 0 ? "−" : "", fabs(nmse_db));
    if (glyphs_measure_text(line.text) + glyphs_measure_text(suffix.text) <= DIAGNOSIS_LINE_WIDTH)
        LABEL_APPEND(line.text, "%s", suffix.text);
    return line;
}

DiagnosisText diagnosis_format_report(const Run *run, const TuningRecommendation *recommendation)
{
    const Diagnosis *diagnosis = &run->diagnosis;
    DiagnosisText report = {""};
    if (diagnosis->failure_mode != FAILURE_MODE_DIVERGED &&
        crb_describe_model_mismatch(run->plan.scene).text[0])
        return report;
    LABEL_COPY(report.text, diagnosis->description);
    const double gap = convert_to_db(run_get_last_record(run)->nmse / run->plan.scene->nmse_bound);
    if (diagnosis->failure_mode != FAILURE_MODE_NONE &&
        diagnosis->failure_mode != FAILURE_MODE_DIVERGED && !diagnosis->worse_than &&
        gap > min_reported_gap)
        LABEL_APPEND(report.text, ", %.0f dB above the bound", gap);
    if (has_cause(recommendation)) {
        append_cause(&report, recommendation,
                     hyperparameter_get_setting(recommendation->cause)->name);
        if (recommendation->isolating_index != recommendation->recommended_index)
            append_isolated_change(&report, recommendation);
    }
    if (diagnosis->failure_mode >= FAILURE_MODE_SLOW && diagnosis->worse_than)
        LABEL_APPEND(report.text, "; the final NMSE is worse than %s", diagnosis->worse_than);
    if (!recommendation || recommendation->batch.failed ||
        recommendation->search.candidate_count < 2)
        return report;
    const CandidateResult *recommended = get_recommended_result(recommendation);
    if (!recommended)
        LABEL_APPEND(report.text, "; no significant improvement in %d candidate run%s",
                     recommendation->search.candidate_count - 1,
                     recommendation->search.candidate_count > 2 ? "s" : "");
    else if (isnan(recommended->nmse))
        LABEL_APPEND(report.text, "; to end at F = %s, try %s",
                     number_format_rounded(recommended->objective, 4).text, recommendation->flags);
    else
        LABEL_APPEND(report.text, "; to end at %.1f dB, try %s", convert_to_db(recommended->nmse),
                     recommendation->flags);
    return report;
}
