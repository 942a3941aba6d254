shared_sources += \
    %D%/axis.c \
    %D%/canvas.c \
    %D%/cell_items.c \
    %D%/cells.c \
    %D%/display_list.c \
    %D%/formula.c \
    %D%/glyphs.c \
    %D%/json_device.c \
    %D%/paint.c \
    %D%/paint_items.c \
    %D%/panel.c \
    %D%/render_profile.c \
    %D%/theme.c

private_headers += \
    %D%/canvas.h \
    %D%/cell_items.h \
    %D%/paint_items.h

noinst_HEADERS += \
    include/dlista/plot/axis.h \
    include/dlista/plot/cells.h \
    include/dlista/plot/device.h \
    include/dlista/plot/display_list.h \
    include/dlista/plot/formula.h \
    include/dlista/plot/glyphs.h \
    include/dlista/plot/json_device.h \
    include/dlista/plot/painter.h \
    include/dlista/plot/panel.h \
    include/dlista/plot/render_profile.h \
    include/dlista/plot/theme.h
