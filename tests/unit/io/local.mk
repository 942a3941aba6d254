tests_unit_unit_SOURCES += \
    %D%/axes.c \
    %D%/csv_table.c \
    %D%/input.c \
    %D%/mat.c \
    %D%/mat_output.c \
    %D%/text_file.c
