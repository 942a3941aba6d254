noinst_HEADERS += \
    include/dlista/util/arena.h \
    include/dlista/util/common.h \
    include/dlista/util/cooperative_scheduler.h \
    include/dlista/util/error.h \
    include/dlista/util/exact_sum.h \
    include/dlista/util/file.h \
    include/dlista/util/hash.h \
    include/dlista/util/order_statistic.h \
    include/dlista/util/platform.h \
    include/dlista/util/string_utils.h \
    include/dlista/util/task.h \
    include/dlista/util/text_file.h

shared_sources += \
    %D%/arena.c \
    %D%/cooperative_scheduler.c \
    %D%/error.c \
    %D%/exact_sum.c \
    %D%/order_statistic.c \
    %D%/string_utils.c \
    %D%/task.c
