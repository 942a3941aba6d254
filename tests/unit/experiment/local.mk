tests_unit_unit_SOURCES += \
    %D%/diagnosis.c \
    %D%/diagnosis_rules.c \
    %D%/diagnosis_text.c \
    %D%/estimated_paths.c \
    %D%/iterate.c \
    %D%/iterate_statistics.c \
    %D%/nmse_accumulator.c \
    %D%/path_metrics.c \
    %D%/presets.c \
    %D%/records.c \
    %D%/run.c \
    %D%/scene_source.c \
    %D%/shard.c \
    %D%/parameter_search.c \
    %D%/step_size_map.c \
    %D%/sweep.c \
    %D%/tuning_recommendation.c
