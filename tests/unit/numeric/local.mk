tests_unit_unit_SOURCES += \
    %D%/emulated_avx512.c \
    %D%/emulated_avx512.h \
    %D%/kernel_cases.c \
    %D%/kernel_cases.h \
    %D%/kernel_table.c \
    %D%/kernels.c \
    %D%/linalg.c \
    %D%/linalg_portable.c
