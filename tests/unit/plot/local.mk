tests_unit_unit_SOURCES += \
    %D%/axis.c \
    %D%/display_list.c \
    %D%/glyphs.c \
    %D%/json_device.c \
    %D%/paint_items.c \
    %D%/theme.c
