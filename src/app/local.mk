shared_sources += \
    %D%/app_query.c \
    %D%/app_state.c \
    %D%/playback.c \
    %D%/run_manager.c \
    %D%/selection.c \
    %D%/view_descriptor.c

noinst_HEADERS += \
    include/dlista/app/app_query.h \
    include/dlista/app/app_state.h \
    include/dlista/app/playback.h \
    include/dlista/app/run_manager.h \
    include/dlista/app/view_descriptor.h
