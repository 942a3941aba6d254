tests_unit_unit_SOURCES += \
    %D%/subprocess.c \
    %D%/system_info.c
