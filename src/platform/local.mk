native_sources += \
    %D%/cloexec.c \
    %D%/signals.c \
    %D%/subprocess.c \
    %D%/system_info.c \
    %D%/thread.c \
    %D%/thread_pool.c \
    %D%/thread_scheduler.c \
    %D%/wakeup_pipe.c

noinst_HEADERS += \
    include/dlista/platform/cloexec.h \
    include/dlista/platform/signals.h \
    include/dlista/platform/subprocess.h \
    include/dlista/platform/system_info.h \
    include/dlista/platform/thread.h \
    include/dlista/platform/thread_scheduler.h \
    include/dlista/platform/wakeup_pipe.h
