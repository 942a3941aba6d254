tests_unit_unit_SOURCES += \
    %D%/automatic_steps.c \
    %D%/parameters.c \
    %D%/schedule.c \
    %D%/settings.c
