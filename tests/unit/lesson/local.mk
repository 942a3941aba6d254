tests_unit_unit_SOURCES += \
    %D%/caption_variables.c \
    %D%/lesson.c \
    %D%/lesson_progress.c
