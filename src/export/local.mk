native_sources += \
    %D%/background_export.c \
    %D%/cairo_device.c \
    %D%/cairo_device.h \
    %D%/cairo_text.c \
    %D%/embedded_web_files.c \
    %D%/export_job.h \
    %D%/export_target.c \
    %D%/figure.c \
    %D%/formats/cairo_output.c \
    %D%/formats/format_registry.c \
    %D%/formats/formats.h \
    %D%/formats/gif.c \
    %D%/formats/handout.c \
    %D%/formats/html_replay.c \
    %D%/formats/html_template.c \
    %D%/formats/html_wasm.c \
    %D%/formats/mp4.c \
    %D%/formats/pdf.c \
    %D%/formats/pdf_surface.c \
    %D%/formats/pdf_surface.h \
    %D%/formats/png.c \
    %D%/formats/svg.c \
    %D%/frame_schedule.c \
    %D%/frame_schedule.h \
    %D%/frame_sequence.c \
    %D%/gif_palette.c \
    %D%/output_files.c \
    %D%/raster.c

noinst_HEADERS += \
    include/dlista/export/export_target.h \
    include/dlista/export/figure.h \
    include/dlista/export/gif_palette.h \
    include/dlista/export/raster.h
