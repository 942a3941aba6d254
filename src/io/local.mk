shared_sources += \
    %D%/resource.c

native_sources += \
    %D%/assignments.c \
    %D%/axes.c \
    %D%/channel_candidates.c \
    %D%/check_recording.c \
    %D%/encoding.c \
    %D%/file.c \
    %D%/formats/archive.c \
    %D%/formats/complex_text.c \
    %D%/formats/detect.c \
    %D%/formats/fields.c \
    %D%/formats/isolated.c \
    %D%/formats/mat_check.c \
    %D%/formats/mat_hdf5.c \
    %D%/formats/mat_plain.c \
    %D%/formats/mat_read.c \
    %D%/formats/mat_write.c \
    %D%/formats/names.c \
    %D%/formats/npy.c \
    %D%/formats/npz.c \
    %D%/formats/octave.c \
    %D%/formats/table.c \
    %D%/formats/table_channel.c \
    %D%/formats/table_header.c \
    %D%/formats/table_parts.h \
    %D%/formats/table_positions.c \
    %D%/input.c \
    %D%/joined.c \
    %D%/ledger.c \
    %D%/notation.h \
    %D%/read_channel.c \
    %D%/read_positions.c \
    %D%/read_received.c \
    %D%/read_scene.c \
    %D%/read_signals.c \
    %D%/reading.c \
    %D%/reading.h \
    %D%/recording.c \
    %D%/selector.c \
    %D%/slice.c \
    %D%/subscript.c \
    %D%/trials.c \
    %D%/workspace.c

noinst_HEADERS += \
    include/dlista/io/channel_candidates.h \
    include/dlista/io/draft.h \
    include/dlista/io/encoding.h \
    include/dlista/io/file.h \
    include/dlista/io/formats/archive.h \
    include/dlista/io/formats/detect.h \
    include/dlista/io/formats/isolated.h \
    include/dlista/io/formats/mat.h \
    include/dlista/io/formats/mat_check.h \
    include/dlista/io/formats/names.h \
    include/dlista/io/formats/npy.h \
    include/dlista/io/formats/octave.h \
    include/dlista/io/formats/table.h \
    include/dlista/io/input.h \
    include/dlista/io/joined.h \
    include/dlista/io/ledger.h \
    include/dlista/io/recording.h \
    include/dlista/io/resource.h \
    include/dlista/io/selector.h \
    include/dlista/io/workspace.h
