// Formats the diagnosis and the recommendation of a complete run.
#ifndef DLISTA_EXPERIMENT_DIAGNOSIS_TEXT_H
#define DLISTA_EXPERIMENT_DIAGNOSIS_TEXT_H

#include "dlista/experiment/tuning_recommendation.h"

constexpr int DIAGNOSIS_LINE_WIDTH = 78;

typedef struct {
    char text[1024];
} DiagnosisText;

// Formats one status line, without flags; empty for a run without a failure. `recommendation` must
// be finished, or nullptr.
DiagnosisText diagnosis_format_line(const Run *run, const TuningRecommendation *recommendation);
// Formats the full report, which ends with the recommended flags. It omits a model mismatch, which
// the caller reports once for all methods.
DiagnosisText diagnosis_format_report(const Run *run, const TuningRecommendation *recommendation);

#endif
