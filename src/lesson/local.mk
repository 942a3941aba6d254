shared_sources += \
    %D%/caption_variables.c \
    %D%/condition.c \
    %D%/lesson.c \
    %D%/lesson_progress.c \
    %D%/lesson_state.c

noinst_HEADERS += \
    include/dlista/lesson/caption_variables.h \
    include/dlista/lesson/lesson.h \
    include/dlista/lesson/lesson_progress.h \
    include/dlista/lesson/lesson_state.h
