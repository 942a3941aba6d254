integration_tests += \
    %D%/cli_output.test \
    %D%/conventions.test \
    %D%/export.test \
    %D%/external_compare.test \
    %D%/external_diagnostics.test \
    %D%/external_method.test \
    %D%/external_process.test \
    %D%/external_training.test \
    %D%/external_versions.test \
    %D%/failures.test \
    %D%/files.test \
    %D%/flags.test \
    %D%/input_checks.test \
    %D%/lessons.test \
    %D%/manual.test \
    %D%/png.test \
    %D%/rules.test \
    %D%/run.test \
    %D%/saved_files.test \
    %D%/screen.test \
    %D%/subcarriers.test \
    %D%/sweep.test \
    %D%/terminals.test \
    %D%/tools.test \
    %D%/trials.test \
    %D%/tune.test \
    %D%/web.test
