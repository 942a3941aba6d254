tests_unit_unit_SOURCES += \
    %D%/cp_sbl.c \
    %D%/dl_ista.c \
    %D%/dl_ista_auto.c \
    %D%/dl_ista_plus.c \
    %D%/gains.c \
    %D%/ista.c \
    %D%/line_search.c \
    %D%/method_registry.c \
    %D%/p_sigw.c \
    %D%/step_diagnostics.c
