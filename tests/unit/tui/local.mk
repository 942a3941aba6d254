tests_unit_unit_SOURCES += \
    %D%/flow_control.c \
    %D%/input_decoder.c \
    %D%/palette.c \
    %D%/terminal_images.c
