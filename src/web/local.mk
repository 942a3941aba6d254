web_sources += \
    %D%/controls.c \
    %D%/frame_state.c \
    %D%/io_stubs.c \
    %D%/lists.c \
    %D%/platform.c \
    %D%/web.c

private_headers += \
    %D%/web.h
