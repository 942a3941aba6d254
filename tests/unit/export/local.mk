tests_unit_unit_SOURCES += \
    %D%/cairo_text.c \
    %D%/export_target.c
