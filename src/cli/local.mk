dlista_SOURCES += \
    %D%/cli.h \
    %D%/compare.c \
    %D%/external_methods.c \
    %D%/figure.c \
    %D%/figure_span.c \
    %D%/help.c \
    %D%/ineffective_options.c \
    %D%/interactive.c \
    %D%/load.c \
    %D%/main.c \
    %D%/map.c \
    %D%/messages.c \
    %D%/options.c \
    %D%/options.h \
    %D%/progress.c \
    %D%/run.c \
    %D%/subcommands.c \
    %D%/sweep.c \
    %D%/tune.c
