native_sources += \
    %D%/shard.c \
    %D%/shard_merge.c

noinst_HEADERS += \
    include/dlista/experiment/batch.h \
    include/dlista/experiment/convention_check.h \
    include/dlista/experiment/diagnosis.h \
    include/dlista/experiment/diagnosis_text.h \
    include/dlista/experiment/estimated_paths.h \
    include/dlista/experiment/input.h \
    include/dlista/experiment/iterate.h \
    include/dlista/experiment/iterate_statistics.h \
    include/dlista/experiment/nmse_accumulator.h \
    include/dlista/experiment/path_fit.h \
    include/dlista/experiment/path_metrics.h \
    include/dlista/experiment/path_rows.h \
    include/dlista/experiment/run.h \
    include/dlista/experiment/run_csv.h \
    include/dlista/experiment/scene_source.h \
    include/dlista/experiment/shard.h \
    include/dlista/experiment/shard_merge.h \
    include/dlista/experiment/parameter_search.h \
    include/dlista/experiment/step_size_map.h \
    include/dlista/experiment/sweep.h \
    include/dlista/experiment/sweep_points.h \
    include/dlista/experiment/trial_results.h \
    include/dlista/experiment/tuner.h \
    include/dlista/experiment/tuning_recommendation.h

shared_sources += \
    %D%/batch.c \
    %D%/convention_check.c \
    %D%/diagnosis.c \
    %D%/diagnosis_text.c \
    %D%/estimated_paths.c \
    %D%/input_summary.c \
    %D%/iterate.c \
    %D%/iterate_statistics.c \
    %D%/map_summary.c \
    %D%/nmse_accumulator.c \
    %D%/path_fit.c \
    %D%/path_metrics.c \
    %D%/path_rows.c \
    %D%/run.c \
    %D%/run_csv.c \
    %D%/scene_source.c \
    %D%/parameter_search.c \
    %D%/step_size_map.c \
    %D%/sweep.c \
    %D%/sweep_points.c \
    %D%/trial_results.c \
    %D%/tuner.c \
    %D%/tuning_recommendation.c
