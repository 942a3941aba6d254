tests_unit_unit_SOURCES += \
    %D%/app_fixture.c \
    %D%/main.c \
    %D%/test_support.c \
    %D%/test_support.h
