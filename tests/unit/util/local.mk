tests_unit_unit_SOURCES += \
    %D%/common.c \
    %D%/cooperative_scheduler.c \
    %D%/exact_sum.c \
    %D%/order_statistic.c \
    %D%/string_utils.c
