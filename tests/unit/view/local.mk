tests_unit_unit_SOURCES += \
    %D%/algorithm.c \
    %D%/beam.c \
    %D%/charts.c \
    %D%/display_list_text.c \
    %D%/display_list_text.h \
    %D%/drawings.c \
    %D%/layout.c \
    %D%/scatter.c \
    %D%/screens.c \
    %D%/status_lines.c \
    %D%/view.c \
    %D%/widgets.c
