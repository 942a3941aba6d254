native_sources += \
    %D%/compare.c \
    %D%/dependencies.c \
    %D%/external_method.c \
    %D%/external_process.c \
    %D%/fault_models.c \
    %D%/task_file.c \
    %D%/trace_diagnostics.c \
    %D%/trace_solver.c

noinst_HEADERS += \
    include/dlista/external/compare.h \
    include/dlista/external/dependencies.h \
    include/dlista/external/external_method.h \
    include/dlista/external/external_process.h \
    include/dlista/external/fault_models.h \
    include/dlista/external/task_file.h \
    include/dlista/external/trace_diagnostics.h \
    include/dlista/external/trace_solver.h
