dlista_SOURCES += \
    %D%/flow_control.c \
    %D%/flow_control.h \
    %D%/palette.c \
    %D%/palette.h \
    %D%/terminal.c \
    %D%/terminal.h \
    %D%/terminal_images.c \
    %D%/terminal_images.h \
    %D%/tui.c

native_sources += \
    %D%/image_buffer.c \
    %D%/image_buffer.h \
    %D%/input_decoder.c \
    %D%/kitty.c \
    %D%/kitty.h \
    %D%/sixel_tiles.c \
    %D%/sixel_tiles.h \
    %D%/zlib_stream.c \
    %D%/zlib_stream.h

noinst_HEADERS += \
    include/dlista/tui/input_decoder.h \
    include/dlista/tui/tui.h
