tests_unit_unit_SOURCES += \
    %D%/app_state.c \
    %D%/playback.c \
    %D%/run_manager.c
