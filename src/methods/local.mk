shared_sources += \
    %D%/common/atoms.c \
    %D%/common/covariance.c \
    %D%/common/defaults.c \
    %D%/common/deflation.c \
    %D%/common/gains.c \
    %D%/common/levenberg_marquardt.c \
    %D%/common/line_search.c \
    %D%/common/per_user_dictionary.c \
    %D%/common/per_user_step.c \
    %D%/common/proximal.c \
    %D%/common/residual.c \
    %D%/common/rules.c \
    %D%/common/solver.c \
    %D%/common/step_diagnostics.c \
    %D%/common/support.c \
    %D%/cp_sbl.c \
    %D%/dl_ista.c \
    %D%/dl_ista_auto.c \
    %D%/dl_ista_plus.c \
    %D%/ista.c \
    %D%/ls.c \
    %D%/method_list.c \
    %D%/method_registry.c \
    %D%/p_sigw.c

noinst_HEADERS += \
    include/dlista/methods/common/atoms.h \
    include/dlista/methods/common/covariance.h \
    include/dlista/methods/common/defaults.h \
    include/dlista/methods/common/deflation.h \
    include/dlista/methods/common/gains.h \
    include/dlista/methods/common/levenberg_marquardt.h \
    include/dlista/methods/common/line_search.h \
    include/dlista/methods/common/per_user_dictionary.h \
    include/dlista/methods/common/per_user_step.h \
    include/dlista/methods/common/proximal.h \
    include/dlista/methods/common/residual.h \
    include/dlista/methods/common/rules.h \
    include/dlista/methods/common/step_diagnostics.h \
    include/dlista/methods/common/support.h \
    include/dlista/methods/method.h \
    include/dlista/methods/method_list.h \
    include/dlista/methods/method_registry.h
